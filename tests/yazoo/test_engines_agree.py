"""Random scripts must give the same output, errors, registers and step counts on every engine.

compare_engines.py does the same for longer.
"""

import os
import unittest
from dataclasses import dataclass, field
from unittest import mock

from harness import menagerie
from random_scripts import Generator

FIRST, LAST = map(int, os.environ.get("MENAGERIE_SEEDS", "0:150").split(":"))
LIMIT_REACHED = 75


def outcome(script, engine, *options):
    result = menagerie("-", f"--engine={engine}", "--seed=1", *options, stdin=script.encode())
    return result.returncode, result.stdout.decode(errors="replace"), result.stderr.decode(errors="replace")


def reference(script, limited=False):
    """The interpreter's outcome, and the options for the others: a step limit, if the script needs one to end."""
    limit = f"--max-steps={len(script) % 997 if limited else 200_000}"
    expected = outcome(script, "interp", limit)
    return expected, [limit] if limited or expected[0] == LIMIT_REACHED else []


@dataclass
class Difference:
    script: str = field(repr=False)
    options: list
    expected: tuple
    actual: tuple


def find_difference(seed):
    # Enough passes for `auto` to compile in every fifth script, and a step limit in every seventh.
    is_long = seed % 5 == 0
    script = Generator(seed).script(2500 if is_long else 60)
    expected, options = reference(script, limited=seed % 7 == 0)
    if expected[0] not in (0, LIMIT_REACHED):
        return Difference(script, ["--engine=interp"], (0,), expected)
    for engine in ("jit", "auto") if is_long else ("jit",):
        if (actual := outcome(script, engine, *options)) != expected:
            return Difference(script, [f"--engine={engine}", "--seed=1", *options], expected, actual)
    return None


class EnginesAgree(unittest.TestCase):
    def test_random_scripts(self):
        for seed in range(FIRST, LAST):
            with self.subTest(seed=seed):
                self.assertIsNone(find_difference(seed))

    def test_collecting_at_every_chance_changes_nothing(self):
        for seed in range(FIRST, LAST, 4):
            script = Generator(seed).script(25)
            expected, options = reference(script)
            with mock.patch.dict(os.environ, MENAGERIE_STRESS_COLLECTOR="1"), self.subTest(seed=seed):
                self.assertEqual(outcome(script, "interp", *options), expected)
                self.assertEqual(outcome(script, "jit", *options), expected)

    def test_the_scripts_are_compiled(self):
        """A refusal would leave the interpreter to be compared with itself."""
        for seed in range(FIRST, LAST, 10):
            report = outcome(Generator(seed).script(60), "jit", "--stats", "--max-steps=200000")[2]
            if "no native code generator" in report:
                self.skipTest("built without the compiler")
            refusals = [line for line in report.splitlines() if line.startswith("not compiled")]
            with self.subTest(seed=seed):
                self.assertIn("\ncompiled ", report)
                self.assertEqual([line for line in refusals if "too often" not in line], [])


if __name__ == "__main__":
    unittest.main()
