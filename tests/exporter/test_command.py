"""The command `export`, as a user runs it."""

import subprocess
import unittest

from harness import ROOT, CommandTest

ADDER = ROOT / "examples/beast/adder.basm"


class Export(CommandTest):
    def test_options_become_defaults(self):
        self.expect("export", ADDER, "--input=a=40", "-o", "adder.zoo", out="")
        self.expect("adder.zoo", out="sum = 43\n")
        self.expect("adder.zoo", "--", "b=2", out="sum = 42\n")
        self.expect("adder.zoo", "--", "c=2", status=64, message="c=2 sets no input; the inputs are ")

    def test_bytecode_and_faults(self):
        self.expect("compile", "-e", "print $0\nmod $0, $0\nprint $9", "--as", "basm", "-o", "bare.beast")
        self.expect("export", "bare.beast", "--to", "yazoo", "--input=0=5", "-o", "bare.zoo")
        self.expect("bare.zoo", status=70, out="5", message="variable 9 is not declared")
        self.expect("bare.zoo", "--", "0=0", status=70, out="0", message="modulo by zero")

    def test_the_function_can_be_called_again_and_again(self):
        source = ".input n\n.output w[..3]\n.output x\n.link p\nset p, n\nadd x, *p\npush w, 1"
        self.write("program.c", self.expect("export", "-e", source, "--to", "c").stdout)
        self.write("host.c", """#define BEAST_NO_MAIN
            #include "program.c"
            int main(void) {
                struct ports io = {0};
                for (io.n = -1; io.n < 2; io.n++) {
                    const int code = run_program(&io);
                    printf("%d %d, ", code == FAULTED, (int)io.w_length);
                }
            }""")
        command = "cc -std=c99 -Wall -Wextra -Werror -pedantic host.c -o host"
        subprocess.run(command.split(), cwd=self.folder, check=True)
        result = subprocess.run([self.folder / "host"], capture_output=True)
        self.assertEqual((result.stdout, result.stderr), (b"1 0, 0 1, 0 1, ", b"error: variable -1 is not declared\n"))

    def test_wrong_use(self):
        self.write("a.basm", "print $0")
        self.write("a.txt", "print $0")
        self.write("a.zoo", "print(1)")
        self.expect("export", "a.basm", status=64, message="--to c or --to yazoo")
        self.expect("export", "a.basm", "--to", "rust", status=64, message="not 'rust'")
        self.expect("export", "a.zoo", "--to", "c", status=64, message="only BEAST can be exported")
        self.expect("export", "a.basm", "--to", "c", "-o", "a.basm", status=64, message="cannot write C to a .basm")
        self.expect("export", "a.txt", "--to", "c", "-o", "a.txt", status=64, message="is the program itself")
        self.expect("export", "a.basm", "--to", "c", "--input=b=1", status=64, message="neither an index nor a name")
        self.expect("export", "-e", "nonsense", "--to", "c", status=65, message="nonsense")
        self.expect("export", "-e", ".input v[99999999]", "--to", "c", status=75, message="the limit is")
        self.assertEqual((self.folder / "a.basm").read_text(), "print $0")


if __name__ == "__main__":
    unittest.main()
