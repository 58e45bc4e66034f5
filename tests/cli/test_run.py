"""Running programs: where they come from, their input and output, their limits and their messages."""

import select
import signal
import subprocess
import unittest

from harness import BINARY, ENGINES, ROOT, TIMEOUT, CommandTest

FIXTURES = ROOT / "tests/cli/fixtures"
ENDLESS = "n := 0, while 0 == 0, trap(do, n = that + 1, until n < 0), endw"


class Programs(CommandTest):
    def test_from_a_file_standard_input_or_the_command_line(self):
        self.write("script", "print(6 * 7)")
        self.expect("script", out="42")
        self.expect("--engine=interp", "script", "--seed", "1", out="42")
        self.expect("run", "-", stdin=b"print(6 * 7)", out="42")
        self.expect(stdin=b"print(6 * 7)", out="42")
        self.expect("-e", "print(6 * 7)", out="42")
        self.expect("-e", "", stdin=b"print(1)", out="")

    def test_arguments(self):
        self.expect("-e", 'print(top(args), args[1], "/", args[3])', "--", "--trace", "--", "é", out="3--trace/é")

    def test_input(self):
        self.expect("-e", 'a := input(), b := input(), print(b, a)', stdin=b"one\r\ntwo", out="twoone")

    def test_saving_to_standard_output_keeps_the_order(self):
        with open(self.folder / "log", "wb") as log:
            self.expect("-e", 'print("a"), save("/dev/stdout", "b"), print("c")', stdout=log)
        self.assertEqual((self.folder / "log").read_text(), "abc")

    def test_seed(self):
        first, again, other = (self.expect("-e", "print(random())", "--seed", seed).stdout for seed in (1, 1, 2))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)

    def test_version_1_files_still_run_and_know_their_lines(self):
        for name in ["version1.hob", "version1-narrow.hob"]:
            self.expect(FIXTURES / name, status=70, out="radius 0.5: 0.785398\nradius 1.5: 7.06858\n",
                        message="version1.zoo:6:7: error 8")

    def test_stripped_file_has_no_library(self):
        self.expect("compile", "-e", 'print("a"), print(pi)', "--strip", "-o", "a.hob")
        self.expect("a.hob", status=70, out="a", message="a.hob: word 27: error 8")

    def test_tour(self):
        for engine in ENGINES:
            self.expect(ROOT / "examples/tour.zoo", "--engine", engine, out=(FIXTURES / "tour.expected").read_text())


class Messages(CommandTest):
    def test_error_has_place_line_suggestion_and_calls(self):
        self.write("a.zoo", "total := 1\nshow :: {\n    code\n    print(totla)\n}\nshow()\n")
        result = self.expect("a.zoo", status=70, message="a.zoo:4:11: error 8: member not defined")
        for part in ["        print(totla)\n              ^\n", "did you mean 'total'?", "at a.zoo:6:1"]:
            self.assertIn(part, result.stderr.decode())

    def test_trace_and_stats(self):
        self.expect("-e", "a := 3", "--trace", out="", message="deq ( sm $a , csl 3 )")
        self.expect("-e", "a := 3", "--stats", out="", message="peak memory:")


class Limits(CommandTest):
    def start(self, script):
        process = subprocess.Popen([BINARY, "-e", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE)
        self.enterContext(process)
        self.addCleanup(process.kill)
        self.assertTrue(select.select([process.stdout], [], [], TIMEOUT)[0], "the script printed nothing")
        return process

    def test_steps_time_and_memory(self):
        for engine in ENGINES:
            self.expect("-e", ENDLESS, "--engine", engine, "--max-steps", 10000, status=75, message="step")
            self.expect("-e", ENDLESS, "--engine", engine, "--timeout", 0.05, status=75, message="time")
            self.expect("-e", "a[10000000] :: double", "--engine", engine, "--max-memory", "16M", status=75,
                        message="error 1:")

    def test_sandbox(self):
        self.expect("-e", 'save("made", "")', "--sandbox", status=70, message="error 45")
        self.assertFalse((self.folder / "made").exists())

    def test_ctrl_c_in_a_loop_and_while_waiting_for_input(self):
        for rest in [ENDLESS, "input()"]:
            process = self.start(f'save("/dev/stdout", "ready"), {rest}')
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(TIMEOUT), 130)
            self.assertIn(b"interrupted", process.stderr.read())

    def test_closed_pipe_ends_the_run_quietly(self):
        process = self.start('while 0 == 0, print("y\\n"), endw')
        process.stdout.close()
        self.assertEqual(process.wait(TIMEOUT), 70)
        self.assertEqual(process.stderr.read(), b"")

    def test_full_disk_is_an_error(self):
        with open("/dev/full", "wb") as full:
            self.expect("-e", "print(1)", stdout=full, status=70, message="No space left")


if __name__ == "__main__":
    unittest.main()
