"""Scripts that are compiled for BEAST print what they print as Yazoo, and all others get a message."""

import os
import unittest
from pathlib import Path

from harness import CommandTest, long_running, menagerie
from random_integer_scripts import random_script

RANDOM_SCRIPTS = 150 * int(os.environ.get("MENAGERIE_PROPERTY_SCALE", 1))

# A script, where the caret goes, and a part of the message.
REFUSED = [
    ("x :: double", "1:6", "a double variable"),
    ("x :: single", "1:6", "a single variable"),
    ("x := 1.5", "1:6", "the double 1.5"),
    ("x := 7 / 2", "1:3", "a double variable"),
    ("x := abs(3), x = 7 / 2", "1:16", "a fraction in a double variable"),
    ("print(pi)", "1:7", "the double 'pi'"),
    ("x := 7\nprint(x / 2)", "2:1", "this use of '/'"),
    ("x := 7, x = x / 2 * 2", "1:19", "this use of '/'"),
    ("x := 2 ^ -1", "1:8", "a negative exponent"),
    ("x := 2147483648", "1:6", "the constant 2147483648"),
    ("x := 100000 * 100000", "1:13", "the constant 10000000000"),
    ("print(2 ^ 31)", "1:9", "the constant 2147483648"),
    ("s :: string", "1:6", "a string variable"),
    ('s := "text"', "1:3", "a string variable"),
    ('if "a" == "b", endif', "1:8", "a string in place of a number"),
    ("b :: block 4", "1:6", "a block of bytes"),
    ("f :: { code, g() }, g :: { code, f() }, f()", "1:34", "recursion (f -> g -> f)"),
    ("f :: { code, return (g :: this)(1) }, f()", "1:24", "recursion (f -> f)"),
    ("a := 1, b :=@ a", "1:11", "an alias"),
    ("a := 1, if a ==@ a, endif", "1:14", "a test for an alias"),
    ("a :: *", "1:6", "a void member"),
    ("a := 1, s :: { a, 2 }", "1:11", "a set that holds a variable"),
    ('s :: { 1, "two" }', "1:3", "a set that holds anything but integers"),
    ("s :: { { 1 }, { 2, 3 } }", "1:3", "a set with rows of different sizes"),
    ("p :: { x :: y :: slong }", "1:8", "a record"),
    ("p.x :: slong", "1:5", "a record"),
    ("trap(1)", "1:1", "a call of 'trap'"),
    ('call("routine")', "1:1", "a call of 'call'"),
    ('f :=@ extern("libm.so.6", "double cos(double)")', "1:3", "an alias"),
    ('extern("libm.so.6", "double cos(double)")', "1:1", "a call of 'extern'"),
    ("x := sqrt(4)", "1:6", "a call of 'sqrt'"),
    ("x := abs(1, 2)", "1:6", "'abs' with 2 arguments"),
    ("a := 1, remove a", "1:9", "'remove'"),
    ("a := 1, a =! a", "1:11", "raw bytes"),
    ("a[2] #:: slong", "1:6", "a proxy"),
    ("print(R_slong)", "1:7", "the register 'R_slong'"),
    ("print(this)", "1:7", "'this'"),
    ("print(args[1])", "1:7", "'args' outside a function"),
    ("f :: { code }, g :: f : f", "1:23", "inheritance"),
    ("f :: { code }, f#2()", "1:17", "chooses a code block"),
    ("f :: { code }, f(1; by = 2)", "1:19", "a code block among values or arguments"),
    ("f :: { code, code }, f()", "1:14", "a further 'code' block"),
    ('f :: { code, return "yes" }, f()', "1:14", "a function that returns a string"),
    ("if 1 < 2, f :: { code }, endif", "1:13", "a function that is defined in"),
    ("n := 1, f :: { code, n := n + 1 }, f()", "1:24", "means an outer variable until"),
    ("while true < 2, true := 2, endw", "1:22", "means an outer variable until"),
    ("a[2] :: slong, a = { 1, 2 }", "1:18", "write a[*]"),
    ("a[2][2] :: slong, a[^3]", "1:20", "a change in the size"),
    ("a :: slong, a :: ubyte", "1:15", "with another type"),
    ("a[5000000] :: slong, print(a)", "1:12", "more than 4194304 elements"),
    ("total := 1, print(totl)", "1:19", "did you mean 'total'?"),
    ("x = (", "1:6", "compile error 7"),
]


class Compiling(CommandTest):
    def compile(self, script, output="a.basm", **expected):
        self.write("a.zoo", script)
        return self.expect("compile", "a.zoo", "-o", output, **expected)

    def expect_same(self, script):
        """Returns the status with which both ended."""
        self.compile(script)
        direct, compiled = (menagerie(name, cwd=self.folder) for name in ("a.zoo", "a.basm"))
        self.assertEqual((compiled.stdout.decode(), compiled.returncode), (direct.stdout.decode(), direct.returncode),
                         f"\n{script}\n{direct.stderr.decode()}\n{compiled.stderr.decode()}")
        return direct.returncode


class Agreement(Compiling):
    def test_written_scripts(self):
        for path in sorted(Path(__file__).with_name("scripts").glob("*.zoo")):
            with self.subTest(path.name):
                self.assertEqual(self.expect_same(path.read_text()), 70 if path.stem == "arrays" else 0)
                self.expect("check", "a.basm")

    def test_random_scripts(self):
        statuses = [self.expect_same(random_script(seed)) for seed in range(RANDOM_SCRIPTS)]
        self.assertGreater(statuses.count(0), RANDOM_SCRIPTS * 0.7)

    def test_long_texts(self):
        self.expect_same(f'print("{"é" * 40000}")')

    @long_running
    def test_long_chain_of_functions(self):
        chain = "".join(f"f{n + 1} :: {{ code, f{n}() }}, if 1 > 2, f{n + 1}(), endif\n" for n in range(1000))
        self.expect_same("f0 :: { code, print(1) }\n" + chain + "f1000()")

    def test_variable_that_is_defined_in_two_ways(self):
        self.expect_same("for (i :: slong) in [1, 2], if i == 2, x := 5, else, x :: slong, endif, print(x), endf")

    def test_errors_become_faults_that_name_the_line(self):
        for sentence, reason in (("print(a[n])", "an invalid index of 'a'"), ("n = 1 mod n", "division by zero"),
                                 ("a[1, 2] = { 1, 2, 3 }", "mismatched indices in a copy to 'a'")):
            self.assertEqual(self.expect_same(f"a[2] :: n :: slong, print(1)\n{sentence}\nprint(2)"), 70)
            self.expect("a.basm", status=70, message=f"{reason} in line 2")

    def test_arithmetic_wraps(self):
        self.compile("n := 2147483647, n = that + 1, print(n)")
        self.expect("a.basm", out="-2147483648")


class Ports(Compiling):
    def test_are_named_input_and_output(self):
        self.compile("input1 :: slong, input2[*] :: slong, output1[*] :: slong, output :: slong, inputs := 1\n"
                     "for (i :: slong) in [1, top(input2)]\n"
                     "    if input2[i] > input1, output1[+top(output1) + 1] = input2[i], endif\n"
                     "endf\n"
                     "output = top(input2) + inputs, output1[^top(output1) + 1]")
        self.expect("a.basm", "--input=input1=2", "--input=input2=5,1,3", out="output = 4\noutput1 = [5 3 0]\n")

    def test_first_values_of_inputs_are_defaults(self):
        self.expect_same("input1 := 4, input2[*] :: slong, input2[*] = { 1, 2 }, input3[2] :: slong\n"
                         "(input4 :: slong) = 6, print(input1, input2, input3, input4), input1 = 9, print(input1)")
        self.expect("a.basm", "--input=input1=7", "--input=input2=3", "--input=input3=", "--input=input4=5", out="7359")

    def test_arrays_that_grow_have_a_capacity(self):
        script = "input :: slong, a[0] :: slong, a[^input], print(top(a))"
        self.compile(script)
        self.expect("a.basm", "--input=input=10000", out="10000")
        self.expect("a.basm", "--input=input=10001", status=70, message="a is full")
        self.compile(script.replace("a[0]", "a[20000]"))
        self.expect("a.basm", "--input=input=20000", out="20000")

    def test_the_source_is_never_overwritten(self):
        self.write("a.basm", "print(1)")
        self.expect("compile", "a.basm", "--as", "zoo", "-o", "./a.basm", status=64, message="the source itself")

    def test_bytecode_is_no_source(self):
        self.compile("print(1)", "a.hob")
        self.expect("compile", "a.hob", "-o", "a.basm", status=64, message="only from its source")

    def test_bytecode(self):
        self.compile("input := 6, print(input * 7)", "a.beast", message="run it with --input=0=6")
        self.expect("a.beast", "--input=0=2", out="14")


class Refusals(Compiling):
    def test_name_the_construct_and_its_place(self):
        for script, place, part in REFUSED:
            with self.subTest(script):
                message = self.compile(script, status=65, message=part).stderr.decode()
                self.assertRegex(message, rf"^a.zoo:{place}: compile error.*\n.*\n +\^\n")
                self.assertFalse((self.folder / "a.basm").exists())

    @long_running
    def test_deep_and_huge_scripts(self):
        doubling = "".join(f"f{n + 1} :: {{ code, f{n}(args[1]), f{n}(args[1]) }}\n" for n in range(60))
        spreading = "".join(f"f{n + 1} :: {{ code, f{n}(args, args) }}\n" for n in range(60))
        chain = "".join(f"f{n + 1} :: {{ code, f{n}() }}\n" for n in range(5000))
        for script in ("x = x" + " + x" * 100000, "if x < 1\n" * 50000 + "endif\n" * 50000,
                       "if x < 1\n" + "elseif x < 2\n" * 50000 + "endif", "x = " + "(" * 50000 + "x" + ")" * 50000,
                       "while x < 1\n" + "if x < 0, continue, endif\n" * 50000 + "endw",
                       "x = min(" + "x, " * 50000 + "x)", "x = " + "round(" * 40 + "x" + " / x)" * 40,
                       "a" + "[1]" * 50000 + " :: slong", "x" + "[1]" * 50000 + " = 1", "x = x + 1\n" * 300000,
                       "f0 :: { code, args[1] = 1 }\n" + doubling + "f60(x)", "f0 :: { code }\n" + chain + "f5000()",
                       "f0 :: { code }\n" + spreading + "f60(x)",
                       ("while x < 1\n" + "if x < 0, continue, endif\n" * 200) * 100 + "endw\n" * 100):
            with self.subTest(script[:40]):
                self.compile("x :: slong\n" + script, status=65, message="compile error")


if __name__ == "__main__":
    unittest.main()
