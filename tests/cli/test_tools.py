"""The commands that do not run a program, and the handling of arguments."""

import os
import pty
import struct
import subprocess
import unittest

from harness import BINARY, ROOT, CommandTest
from yazoo.run_cases import FOLDER, read_cases

FIXTURES = ROOT / "tests/cli/fixtures"
SCRIPT = 'größe := 3\nprint("é€", größe)\n'


class Usage(CommandTest):
    def test_version_and_help(self):
        self.assertRegex(self.expect("--version").stdout, rb"^menagerie \d+\.\d+\.\d+\n$")
        self.assertIn(b"--max-memory", self.expect("--help").stdout)
        self.assertIn(b"--word-size", self.expect("compile", "--help").stdout)

    def test_bad_option_values(self):
        for option, value in [("--engine", "fast"), ("--seed", "-1"), ("--max-steps", "1.5"), ("--timeout", "nan"),
                              ("--max-memory", "64Q"), ("--max-memory", "99999999T"), ("--as", "pdf")]:
            self.expect("-e", "", f"{option}={value}", status=64, message=f"{option} must be")

    def test_misspellings_get_a_suggestion(self):
        self.expect("--engin=jit", "-e", "", status=64, message="did you mean '--engine'?")
        self.expect("compil", "a.zoo", "-o", "a.hob", status=64, message="did you mean 'compile'?")

    def test_one_program_is_needed(self):
        self.expect("disasm", status=64, message="needs a file")
        self.expect("a.zoo", "b", status=64, message="arguments go after --")
        self.expect("compile", "-e", "", status=64, message="--output is required")

    def test_missing_file_or_folder(self):
        self.expect("absent.zoo", status=66, message="cannot read 'absent.zoo'")
        self.expect("disasm", ".", status=66, message="cannot read '.'")

    def test_terminal_gets_colour(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        subprocess.run([BINARY, "check", "-e", "1 +"], stderr=theirs, env={"TERM": "xterm"}, timeout=60)
        self.assertIn(b"\x1b[", os.read(ours, 4096))


class Compile(CommandTest):
    def test_stripped_file_is_bare_bytecode(self):
        for size, letter in [(8, "q"), (4, "i")]:
            self.expect("compile", "-e", "a = 3", "--strip", "--word-size", size, "-o", "a.hob")
            self.assertEqual((self.folder / "a.hob").read_bytes(), struct.pack(f"<7{letter}", 11, 1, 17, 1, 50, 3, 0))
            self.expect("disasm", "a.hob", out="equ ( sm $1 , csl 3 )\n")

    def test_bytecode_through_pipes(self):
        for target in ["-", "/dev/stdout"]:
            bytecode = self.expect("compile", "-", "-o", target, stdin=b"a = 3").stdout
            self.expect("disasm", "--as", "hob", "-", stdin=bytecode, out="equ ( sm $a , csl 3 )\n")

    def test_failure_keeps_the_old_file(self):
        self.write("a.hob", "old")
        self.expect("compile", "-e", "a =", "-o", "a.hob", status=65, message="<inline>:1:4: compile error 7")
        self.assertEqual((self.folder / "a.hob").read_text(), "old")

    def test_source_is_never_overwritten(self):
        for name in ["a.zoo", "script"]:
            self.write(name, SCRIPT)
            self.expect("compile", name, "-o", f"./{name}", status=64, message="the ending .hob")
            self.assertEqual((self.folder / name).read_bytes(), SCRIPT.encode())

    def test_unwritable_output(self):
        self.expect("compile", "-e", "", "-o", "no/a.hob", status=70, message="cannot write 'no/a.hob'")
        with open("/dev/full", "wb") as full:
            self.expect("disasm", "-e", "a", stdout=full, status=70, message="No space left")


class Load(CommandTest):
    def test_every_way_of_saving_a_script_gives_the_same_code(self):
        listing = self.expect("disasm", "-e", SCRIPT).stdout.decode()
        for encoding in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]:
            for line_end in ["\n", "\r\n", "\r"]:
                self.write("a b.zoo", SCRIPT.replace("\n", line_end).encode(encoding))
                self.expect("disasm", "a b.zoo", out=listing)

    def test_compile_error_shows_the_line(self):
        self.write("a.zoo", "|* one\r\ntwo *|\r\n\tx = (1 + 2]\r\n")
        self.expect("a.zoo", status=65, message=(
            "a.zoo:3:12: compile error 14: \")\" expected: found ']'\n"
            "        x = (1 + 2]\n"
            "                  ^\n"
            "  hint: the '(' at line 3, column 6 is still open\n"))

    def test_version_1_files_still_open(self):
        listing = self.expect("disasm", FIXTURES / "version1.zoo").stdout.decode()
        for name in ["version1.hob", "version1-narrow.hob"]:
            self.expect("disasm", FIXTURES / name, out=listing)

    def test_damaged_bytecode(self):
        self.write("a.HOB", struct.pack("<3q", 10, 4, 0))
        self.expect("a.HOB", status=65, message="a.HOB: word 2: error 2: illegal command")
        self.write("b.hob", struct.pack("<3q", 0, 10, 0))
        self.expect("check", "b.hob", message="warning 4")


class Check(CommandTest):
    def test_warnings_do_not_fail_and_nothing_runs(self):
        self.write("a.zoo", 'save("made", "")\nprint(load("made"))\n')
        self.expect("check", "a.zoo", out="", message="a.zoo:2:7: warning 40: the value of load() is dropped")
        self.assertFalse((self.folder / "made").exists())

    def test_goes_on_after_a_bad_file(self):
        self.write("bad.zoo", "if")
        self.write("odd.zoo", "x = 1")
        self.expect("check", "bad.zoo", "odd.zoo", status=65, message="odd.zoo:1:1: warning 8")
        self.expect("check", "absent.zoo", "bad.zoo", status=66, message="bad.zoo:1:3: compile error 7")

    def test_no_false_alarms_in_real_programs(self):
        self.expect("check", *ROOT.glob("bench/*.zoo"), *ROOT.glob("examples/*.zoo"))
        for case in read_cases(FOLDER / "programs.cases"):
            self.expect("check", "-e", case.script)

    def test_no_false_alarms_about_what_the_library_defines(self):
        for script in ('t :=@ read_table("t.csv"), print(t.mass)', "m :: hash_map, m.set(1, 2)", 'run("f.zoo"), f()',
                       'print(run_beast("nop").status)', 'print(run_myst("nop").stack)'):
            self.expect("check", "-e", script)
        self.expect("check", "-e", "m :: hash_map, print(mass)", message="'mass' is never defined")

    def test_knows_every_name_in_the_library(self):
        names = self.expect("-e", "help()").stdout.decode().partition("The library:")[2].split()
        self.assertIn("printl", names)
        self.expect("-e", ",".join(names))
        self.expect("check", "-e", ",".join(names))

    def test_many_warnings_are_summed_up(self):
        script = ",".join(f"name{index} = 1" for index in range(100000))
        self.expect("check", "-", stdin=script.encode(), message="99900 more warnings")


if __name__ == "__main__":
    unittest.main()
