"""The prompt, through a pseudo-terminal. This also runs the blocks labelled `prompt` in docs/."""

import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import time
import unittest

from harness import BINARY, ENGINES, ROOT, TIMEOUT, CommandTest

PROMPT = r"(?:[\w.\[\]]*>|\.\.\.) "
CTRL_C, CTRL_D, TAB, UP = "\x03", "\x04", "\t", "\x10"


class Terminal:
    def __init__(self, folder, *arguments):
        self.ours, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 200, 0, 0))
        # libedit never frees the name of a function that it is given.
        environment = {"HOME": str(folder), "TERM": "xterm", "NO_COLOR": "1", "ASAN_OPTIONS": "detect_leaks=0"}
        self.process = subprocess.Popen([BINARY, *arguments], stdin=theirs, stdout=theirs, stderr=theirs, cwd=folder,
                                        env=environment, start_new_session=True,
                                        preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(theirs)
        self.greeting = self.press("")

    def press(self, keys, until=rf"\n{PROMPT}\Z"):
        """Returns what the terminal shows from then on, up to `until`."""
        os.write(self.ours, keys.encode())
        shown = b""
        deadline = time.monotonic() + TIMEOUT
        while not re.search(until, text := shown.decode(errors="replace").replace("\r", "")):
            if not select.select([self.ours], [], [], max(0, deadline - time.monotonic()))[0]:
                raise AssertionError(f"after {keys!r}, no {until!r} came in {text!r}")
            shown += os.read(self.ours, 1 << 16)
        return text

    def enter(self, line):
        """Returns the answer, without the line itself and the next prompt."""
        lines = self.press(line + "\n").split("\n")
        self.prompt = lines[-1]
        return "\n".join(lines[1:-1])

    def leave(self, keys):
        os.write(self.ours, keys.encode())
        return self.process.wait(TIMEOUT)

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.ours)


class Prompt(CommandTest):
    def open(self, *arguments):
        terminal = Terminal(self.folder, *arguments)
        self.addCleanup(terminal.close)
        return terminal

    def converse(self, *exchanges):
        terminal = self.open()
        for line, answer in exchanges:
            self.assertRegex(terminal.enter(line), rf"(?s)\A{answer}\Z", line)

    def test_documented_sessions(self):
        sessions = [session for page in ROOT.glob("docs/*.md")
                    for session in re.findall(r"^```prompt\n(.*?)^```$", page.read_text(), flags=re.M | re.S)]
        self.assertTrue(sessions)
        for session in sessions:
            terminal = self.open()
            terminal.prompt = "> "
            parts = re.split(rf"^({PROMPT})(.*)\n", session, flags=re.M)[1:]
            for prompt, line, answer in zip(parts[::3], parts[1::3], parts[2::3]):
                self.assertEqual(terminal.prompt, prompt, line)
                pattern = ".*".join(map(re.escape, answer.rstrip("\n").split("...")))
                self.assertRegex(terminal.enter(line), rf"(?s)\A{pattern}\Z", line)

    def test_ctrl_c_stops_a_command_and_keeps_the_workspace(self):
        for engine in ENGINES:
            terminal = self.open("--engine", engine)
            terminal.enter("kept := 41")
            for endless in ("while 0 == 0, trap(kept = that), endw", "half :: { a := 1, while 0 == 0, endw }",
                            "line := input()", 'run_beast("again: jmp again")'):
                terminal.press(f"printl(6 * 7), {endless}\n", until="42\n")
                self.assertIn("interrupted", terminal.press(CTRL_C))
                self.assertEqual(terminal.enter("kept + 1, what()"), "42\nkept")
        time.sleep(2.5)  # Longer than a script is given to stop.
        self.assertEqual(terminal.leave(CTRL_D), 0)

    def test_ctrl_c_drops_what_is_being_typed(self):
        terminal = self.open()
        terminal.enter("f :: {")
        terminal.press("abc", until="abc")
        terminal.press(CTRL_C, until=r"\n> \Z")
        self.assertEqual(terminal.enter("1"), "1")

    def test_continuation(self):
        self.converse(("x := 1 &", ""), ("+ 2", ""), ("if x == 3 | why not", ""), ("", ""), ("x", ""), ("end if", "3"),
                      ("cat(1,", ""), ("|* a", ""), ("*| 2)", "12"), ("x = (1 +", ".*compile error.*"),
                      ("{ )", ".*compile error.*"), ('"&" | &', "&"), ("do", ""), ("until x == 3", ""), ("x", "3"))

    def test_values_leave_no_tokens(self):
        self.converse(('print("é")', "é"), ("x := 1, x, printl()", "\n1"), ("x = 2, ans", "1"), ("top(this)", "1"),
                      ("5, missing", ".*error 8.*"), ("this", "{ 2 }"), ("ans := 3, 4, ans", "4\n3"))

    def test_a_failed_line_leaves_nothing_half_defined(self):
        self.converse(("a.b.c :: { x := missing }", ".*error 8.*"), ("a", ".*no 'a'.*"), ("a := 1, a", "1"))

    def test_defining_again(self):
        self.converse(("f :: { code, return 1 }, g :: { code, return f() }", ""),
                      ("f :: { code, if args[1] > 0, return f(0), endif, return 2 }", ""), ("f(1)", "2"),
                      ("f :: { code, return 3 }, g()", "3"),
                      ("point :: { x := 1 }, p :: point, s := { 1 }", ""), ("point :: { y := 2 }", ""),
                      ("p :: point, s := { 1, 2 }, what(p), s", "y\n{ 1, 2 }"),
                      ("p :: p : { z := 3 }, what(p)", "y, z"),
                      ("p.m :: { code, return 1 }", ""), ("p.m :: { code, return p.y }, p.m()", "2"))

    def test_running_a_file_again(self):
        terminal = self.open()
        for text, answer in ("x := 1, exit", "1"), ('x := "s"', "s"), ("x := {", "(?s).*a.zoo:1:7: compile error.*"):
            self.write("a.zoo", text)
            self.assertRegex(terminal.enter('run("a.zoo"), x'), rf"{answer}\Z")

    def test_the_element_that_the_prompt_is_in_is_deleted(self):
        self.converse(("p[2] :: { x :: slong }, go(p[2])", ""), ("p[+1], x = 7, p", ".*"), ("delete p[3]", ""),
                      ("pwd, p", "root\n{ { 0 }, { 0 } }"))

    def test_help(self):
        self.converse(("help(print)", r"print\(values.*"), ("help(pwd)", "pwd\n.*"), ("help(ans)", "ans\n.*"),
                      ("help", ".*Built in.*hash_map.*"), ('help("sqr")', ".*did you mean 'sqrt'.*"))

    def test_completion(self):
        terminal = self.open()
        terminal.enter("planets[2] :: { mass := 5, moons :: { count := 2 } }")
        self.assertEqual(terminal.enter(f"plan{TAB}[1].mo{TAB}.c{TAB} + round_d{TAB}(1.5)"), "3")
        terminal.press(f"planets[1].m{TAB}", until="mass  moons")

    def test_history_outlives_the_prompt(self):
        first, second = self.open(), self.open()
        first.enter('"é" | one')
        second.enter("2")
        self.assertEqual(first.leave("exit_with(3)\n"), 3)
        self.assertEqual(self.open().enter(UP * 3), "é")

    def test_limits_count_for_each_command(self):
        for option in ("--max-steps=1000", "--timeout=1"):
            terminal = self.open(option)
            self.assertIn("limit", terminal.enter("while 0 == 0, endw"))
            self.assertEqual(terminal.enter("sqrt(4)"), "2")

    def test_user_file_and_start_file(self):
        (self.folder / ".config/menagerie").mkdir(parents=True)
        self.write(".config/menagerie/user.zoo", "mine := 7, missing")
        terminal = self.open()
        self.assertIn("user.zoo:1:12: error 8", terminal.greeting)
        self.assertEqual(terminal.enter("mine"), "7")

        self.write("start.zoo", 'print("\\nown> "), line := input(), exit_with(mine + size(line))')
        self.assertEqual(self.open("--start", "start.zoo").leave("abc\n"), 10)
        self.expect("--start", "start.zoo", "other.zoo", status=64, message="--start")


if __name__ == "__main__":
    unittest.main()
