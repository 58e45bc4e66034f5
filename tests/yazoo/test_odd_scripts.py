"""Operands that were never meant for an operator must not crash the process, and the engines must agree on the outcome.

For a long run: MENAGERIE_SEEDS=1000:20000 PYTHONPATH=tests python3 tests/yazoo/test_odd_scripts.py
"""

import os
import tempfile
import unittest
from unittest import mock

from harness import menagerie
from odd_scripts import Generator

FIRST, LAST = map(int, os.environ.get("MENAGERIE_SEEDS", "0:100").split(":"))
FINISHED_OR_STOPPED = (0, 75)


def outcome(script, engine):
    limits = ["--max-steps=20000", "--max-memory=32M", "--max-depth=100", "--timeout=2", "--seed=1"]
    # The scripts read and write files of their own, so they cannot have the sandbox.
    with tempfile.TemporaryDirectory() as folder:
        result = menagerie("-", f"--engine={engine}", *limits, stdin=script.encode(), cwd=folder)
    return result.returncode, result.stdout.decode(errors="replace"), result.stderr.decode(errors="replace")


class OddScripts(unittest.TestCase):
    def test_they_run_alike_on_both_engines(self):
        for seed in range(FIRST, LAST):
            script = Generator(seed).script()
            with self.subTest(seed=seed):
                expected = outcome(script, "interp")
                self.assertIn(expected[0], FINISHED_OR_STOPPED, expected[2][:500])
                with mock.patch.dict(os.environ, {"MENAGERIE_STRESS_COLLECTOR": "1"} if seed % 2 else {}):
                    compiled = outcome(script, "jit")
                self.assertIn(compiled[0], FINISHED_OR_STOPPED, compiled[2][:500])
                if "time limit" not in expected[2] + compiled[2]:
                    self.assertEqual(compiled, expected)


if __name__ == "__main__":
    unittest.main()
