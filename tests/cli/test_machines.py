"""BEAST and Myst through the command line."""

import json
import signal
import subprocess
import unittest

from harness import BINARY, ENGINES, ROOT, TIMEOUT, CommandTest

ENDLESS = {
    "loop.basm": '.var i\nstring 0, "x"\nfill: prints 0\nadd i, 1\nlt $1, i, 300000\njgz $1, fill\nspin: jmp spin\n'
                 ".input $1\n",
    "loop.masm": 'push "x"\n' + "dup\nadd\n" * 19 + "write\nlabel spin\njumpto spin\n",
}


class Machines(CommandTest):
    def test_source_bytecode_and_listing_are_one_program(self):
        for source, bytecode in [("beast/hello.basm", "a.beast"), ("myst/primes.masm", "a.mtc")]:
            path = ROOT / "examples" / source
            output = self.expect(path).stdout.decode()
            self.expect("check", path, out="")
            self.expect("compile", path, "-o", bytecode)
            self.expect(bytecode, out=output)
            listing = self.expect("disasm", bytecode).stdout
            again = self.expect("compile", "-", "--as", path.suffix, "-o", "-", stdin=listing).stdout
            self.assertEqual(again, (self.folder / bytecode).read_bytes())

    def test_source_as_windows_saves_it(self):
        for name, text in [("a.basm", '# é\nstring 0, "é\\n"\nprints 0'), ("a.masm", '# é\npush "é"')]:
            for encoding in ["utf-8-sig", "utf-16", "cp1252"]:
                self.write(name, text.replace("\n", "\r\n").encode(encoding))
                self.expect(name, out="é\n")

    def test_return_code_is_the_exit_status(self):
        self.expect("--as", "basm", "-e", "exit -2", status=254)

    def test_options_override_directives(self):
        self.write("a.basm", ".memory 5\n.input a = 1\n.var size\nmemsize size\nset $-7, a")
        result = self.expect("--input", "a=-3", "--output=-7", "a.basm", "--memory=9", "--json")
        self.assertEqual(json.loads(result.stdout)["variables"], {"-7": -3, "0": -3, "1": 9})
        self.expect("a.basm", "--input=b=1", status=64, message="neither an index nor a name")

    def test_options_of_beast_are_refused_for_other_machines(self):
        self.expect("--as", "masm", "-e", "nop", "--json", status=64, message="options for BEAST")

    def test_interrupt_reaches_machine_code(self):
        for name, text in ENDLESS.items():
            self.write(name, text)
            for engine in ENGINES:
                command = [BINARY, name, "--engine", engine]
                with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
                    run.stdout.read(200_000)
                    with self.assertRaises(subprocess.TimeoutExpired):
                        run.communicate(timeout=0.2)
                    run.send_signal(signal.SIGINT)
                    self.assertIn(b"interrupted", run.communicate(timeout=TIMEOUT)[1])
                    self.assertIn(run.returncode, (130, -signal.SIGINT))

    def test_full_disk_ends_a_program_that_prints_for_ever(self):
        for kind, text in [("basm", ".var a\nx: print a\njmp x"), ("masm", "push 1\nwrite\njump 0")]:
            with open("/dev/full", "wb") as full:
                self.expect("--as", kind, "-e", text, stdout=full, status=70, message="No space left")


if __name__ == "__main__":
    unittest.main()
