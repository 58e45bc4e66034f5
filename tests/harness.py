"""What the tests of the command line share. CTest names the program in the MENAGERIE variable."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("MENAGERIE", ROOT / "build/release/menagerie")).resolve()
ENGINES = ("interp", "jit", "auto")
TIMEOUT = 120
IS_SANITIZED = b"__asan_init" in BINARY.read_bytes()
long_running = unittest.skipIf(IS_SANITIZED, "it takes minutes under the sanitizers")


def menagerie(*arguments, cwd=None, stdin=b"", stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    command = [BINARY, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, input=stdin, stdout=stdout, stderr=stderr, timeout=TIMEOUT)


class CommandTest(unittest.TestCase):
    """Gives each test an empty folder to run commands in."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="menagerie é ")))

    def write(self, name, contents):
        (self.folder / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)

    def expect(self, *arguments, status=0, out=None, message=None, **options):
        """Runs a command, which must say nothing on standard error unless a part of its `message` is given."""
        result = menagerie(*arguments, cwd=self.folder, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        if out is not None:
            self.assertEqual(result.stdout.decode(), out)
        if message is None:
            self.assertEqual(result.stderr, b"")
        else:
            self.assertIn(message, result.stderr.decode())
        return result
