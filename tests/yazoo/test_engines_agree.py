"""Random scripts must give the same output, errors and step counts on every engine.

For a long run: MENAGERIE_SEEDS=1000:20000 PYTHONPATH=tests python3 tests/yazoo/test_engines_agree.py
"""

import os
import unittest

from harness import menagerie
from random_scripts import Generator

FIRST, LAST = map(int, os.environ.get("MENAGERIE_SEEDS", "0:150").split(":"))


def outcome(script, engine, *options):
    result = menagerie("-", f"--engine={engine}", "--seed=1", *options, stdin=script.encode())
    return result.returncode, result.stdout.decode(errors="replace"), result.stderr.decode(errors="replace")


class EnginesAgree(unittest.TestCase):
    def test_random_scripts(self):
        for seed in range(FIRST, LAST):
            # Enough passes for `auto` to compile in every fifth script, and a step limit in every seventh.
            script = Generator(seed).script(2500 if seed % 5 == 0 else 60)
            options = [f"--max-steps={seed % 997}"] if seed % 7 == 0 else []
            expected = outcome(script, "interp", *options)
            with self.subTest(seed=seed):
                self.assertIn(expected[0], (0, 75), expected[2])
                self.assertEqual(outcome(script, "auto" if seed % 5 == 0 else "jit", *options), expected)


if __name__ == "__main__":
    unittest.main()
