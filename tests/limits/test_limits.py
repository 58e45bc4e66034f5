"""Each limit ends a program with its message and status. measure.py says how soon."""

import resource
import signal
import subprocess
import unittest

from harness import BINARY, ENGINES, IS_SANITIZED, TIMEOUT, CommandTest
from hostile import MEMORY_LIMIT, PROGRAMS, own_size, run

ENDLESS = {"zoo": "while 0 == 0, trap(do, until 0 == 1), endw", "basm": "x: jmp x", "masm": "jump 0"}


class HostilePrograms(CommandTest):
    @unittest.skipIf(IS_SANITIZED, "the sanitizers add memory of their own, and take many times longer")
    def test_each_ends_at_its_limit(self):
        most_bytes = 1.5 * MEMORY_LIMIT + own_size(self.folder)
        for program in PROGRAMS:
            for engine in program.engines:
                with self.subTest(kind=program.kind, name=program.name, engine=engine):
                    # On a busy machine, a program that does look at its stop signal may be too late now and then.
                    attempts = (run(program, engine, self.folder) for _ in range(5))
                    ending = next((ending for ending in attempts if "did not stop" not in ending.messages), None)
                    self.assertIsNotNone(ending, "only the end of the process stopped it")
                    self.assertEqual(ending.status, program.status, ending.messages[:500])
                    self.assertIn(program.message, ending.messages)
                    if program.is_capped:
                        self.assertTrue(0 < ending.peak_bytes < most_bytes, ending.peak_bytes)

    def test_an_endless_line_of_input(self):
        with open("/dev/zero", "rb") as zeros:
            result = subprocess.run([BINARY, "-e", "input()", "--max-memory=16M"], stdin=zeros, capture_output=True,
                                    timeout=TIMEOUT)
        self.assertEqual(result.returncode, 75)
        self.assertIn(b"by a line of input", result.stderr)


class Options(CommandTest):
    def test_steps(self):
        for ending, text in ENDLESS.items():
            for engine in ENGINES:
                self.expect("--as", ending, "-e", text, "--engine", engine, "--max-steps=5000", status=75,
                            message=" 5000 ")

    def test_depth(self):
        script = "down :: { code, if args[1] > 1, down(args[1] - 1), endif }\n"
        for engine in ENGINES:
            for depth in (1, 5, 700, 50_000):
                options = ("--engine", engine, "--max-depth", depth)
                self.expect("-e", script + f"down({depth}), down({depth})", *options)
                self.expect("-e", script + f"down({depth}), down({depth + 1})", *options, status=70,
                            message=f"error 44: recursion depth too high: calls are nested more than {depth} deep")
            self.expect("-e", "T :: { inner :: this }", "--engine", engine, "--max-depth=300000", status=70,
                        message="error 44")
        self.expect("-e", "", "--max-depth=0", status=64, message="--max-depth must be")

    def test_a_file_that_fails_deep_in_constructors_leaves_none_of_them(self):
        """So deep that it would not end if each dropped member meant a search of all frames."""
        script = 'trap(run("deep.zoo")), print(R_error_code, " ", kept, " "), trap(T), print(R_error_code)'
        for braces in ("{ inner :: this }", "{ copy := { inner :: T } }"):
            self.write("deep.zoo", f"kept := 1, T :: {braces}")
            self.expect("-e", script, "--max-depth=300000", out="44 1 8")

    def test_input_size(self):
        for ending in ("zoo", "hob", "basm", "beast", "masm", "mtc"):
            self.write(f"a.{ending}", b"\n" * 1025)
            for command in ("run", "check", "disasm"):
                self.expect(command, f"a.{ending}", "--max-input=1K", status=75, message="limit of 1024 bytes")
        self.expect("a.zoo", "--max-input=1025")
        self.expect("-", "--max-input=8", stdin=b"print(10)", status=75, message="limit of 8 bytes")
        self.expect("-e", "print(10)", "--max-input=8", status=75, message="limit of 8 bytes")
        self.expect("/dev/zero", "--max-memory=16M", status=75, message="memory limit of 16777216 bytes")

    def test_the_sandbox_bars_every_way_out(self):
        self.write("t.csv", "a\n1\n")
        for call in ['load("t.csv")', 'Load("t.csv")', 'run("t.csv")', 'read_table("t.csv")', 'save("x", "")',
                     'Save("x", "")', 'write_table("x", "a", { 1 })', 'plot("x", { 1, 2 })', 'get_env("HOME")',
                     'extern("", "int abs(int)")', 'load_plugin("./absent.so")']:
            with self.subTest(call):
                self.expect("--sandbox", "-e", call, status=70, message="the sandbox allows no")
        self.expect("--sandbox", "--plugin=./absent.so", "-e", "", status=64, message="the sandbox allows no")
        self.assertEqual([path.name for path in self.folder.iterdir()], ["t.csv"])


class StuckPrograms(CommandTest):
    def test_in_a_c_routine(self):
        self.expect("--timeout=0.5", "-e", 'print("kept"), extern("libc.so.6", "int pause(void)")()', status=75,
                    out="kept", message="the time limit was reached")

    def test_on_a_pipe_that_nobody_reads(self):
        command = [BINARY, "--timeout=0.5", "-e", 'while 0 == 0, print("some text"), endw']
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            self.addCleanup(process.kill)
            self.assertEqual(process.wait(TIMEOUT), 75)
            self.assertIn(b"the time limit was reached", process.stderr.read())


class OldFiles(CommandTest):
    def test_a_failed_write_leaves_them_whole(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (8, 8))

        for arguments in [("-e", 'save("old", "more than eight bytes")'), ("compile", "-e", "x := 1", "-o", "old"),
                          ("-e", 'write_table("old", "column", { 1, 2 })'), ("-e", 'plot("old", { 1, 2 })')]:
            self.write("old", "whole")
            result = subprocess.run([BINARY, *arguments], cwd=self.folder, capture_output=True, timeout=TIMEOUT,
                                    preexec_fn=limit_files)
            self.assertEqual(result.returncode, 70)
            self.assertIn(b"File too large", result.stderr)
            self.assertEqual({path.name: path.read_text() for path in self.folder.iterdir()}, {"old": "whole"})

    def test_a_kill_leaves_them_whole(self):
        script = ('a[1000000] :: ubyte, a[*] = 97, (s :: string) =! a, save("old", s), save("/dev/stdout", "ready")\n'
                  'while 0 == 0, save("old", s), endw')
        for _ in range(10):
            with subprocess.Popen([BINARY, "-e", script], cwd=self.folder, stdout=subprocess.PIPE) as process:
                self.addCleanup(process.kill)
                self.assertEqual(process.stdout.read(5), b"ready")
                sizes = {(self.folder / "old").stat().st_size for _ in range(500)}
                process.kill()
            self.assertEqual(process.returncode, -signal.SIGKILL)
            self.assertEqual(sizes | {(self.folder / "old").stat().st_size}, {1_000_000})


if __name__ == "__main__":
    unittest.main()
