"""call() and extern(), on every engine."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import ENGINES, ROOT, CommandTest

FOLDER = tempfile.TemporaryDirectory()
PLUGIN = Path(FOLDER.name) / "routines.so"


def build(source, library, compiler="cc", *flags):
    subprocess.run([compiler, "-shared", "-fPIC", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-Wl,--no-undefined",
                    f"-I{ROOT}/include", *flags, source, "-o", library], check=True)


def setUpModule():
    unittest.addModuleCleanup(FOLDER.cleanup)
    build(ROOT / "tests/foreign/routines.c", PLUGIN, "cc", "-std=c99")


def declare(name, prototype, library=PLUGIN):
    return f'{name} :: extern("{library}", "{prototype}")\n'


class ScriptTest(CommandTest):
    def prints(self, script, out):
        for engine in ENGINES:
            with self.subTest(engine=engine):
                self.expect("--plugin", PLUGIN, "--engine", engine, "-e", script, out=out)

    def fails(self, script, code, message):
        with self.subTest(script=script):
            result = self.expect("--plugin", PLUGIN, "-e", script, status=70, out="", message=message)
            self.assertIn(f"error {code}:", result.stderr.decode())


class Call(ScriptTest):
    def test_one_entry_for_each_column(self):
        self.prints("rows[5] :: { x :: double, tags[3] :: ubyte, name :: string }, b :: block 6, none[0] :: single\n"
                    "n := call(1, rows, *, b, 2, none, rows[2, 3].x), print(n)",
                    "7:8:5 0:1:15 9:24:5 8:6:1 5:8:1 6:4:0 7:8:2 7")

    def test_proxies_are_passed_one_by_one(self):
        self.prints("p[2] #:: double, p[2] = 4, call(2, p), print(p[2], \" \"), call(1, p)", "8 7:8:1 7:8:1 ")

    def test_writes_reach_the_script(self):
        self.prints('m[2][2] :: double, m[*][*] = { 1, 2, 3, 4 }, x := 0.5\n'
                    'n := call("double_all", m[2], x), print(n, " ", m[1][2], m[2][1], m[2][2], x, R_double)',
                    "-7 2681-7")

    def test_hot_loop_sees_writes_and_constants_stay(self):
        self.prints("x := total := 0.0\nfor (i :: slong) in [1, 3000]\n"
                    'x = 1, call("double_all", x, 3.0), total = that + x + 3.0\nendf\nprint(total)', "15000")

    def test_no_copy(self):
        self.prints('a[1000] :: double, p :: q :: ulong, call("address", a, p), call("address", a[11, 20], q)\n'
                    "print(q - p)", "80")

    def test_strings(self):
        self.prints('s := "ab", same := s, u :: string, list[2] :: string, list[2] = "z"\n'
                    'call("bracket", s), call("bracket", u), call("bracket", list), call("bracket", "constant")\n'
                    'print(s, same, u, list)\n'
                    'n := call("cut", s, 2, 3), m := call("cut", s, 2, 3), print(n, s, m)', "<ab>ab<><><z>0<>2")
        self.prints('s := "abcd", call("list_failures", s), print(s)', "1 2 3 4 0 0 aab")

    def test_errors(self):
        self.fails('call("brackets")', 43, "did you mean 'bracket'")
        self.fails("call(7)", 43, "no C routine number 7")
        self.fails("call(0)", 43, "no C routine number 0")
        self.fails("a :: { b :: * }, a.b = @a, call(1, a)", 18, "contains itself")

    def test_plugins_add_up_and_may_be_cpp(self):
        self.write("more.cpp", '#include <userfn.h>\n#include <stdexcept>\n'
                   'UserFunction UserFunctionSet[] = {{"nine", [](int, char**) { return 9; }},\n'
                   '{"raise", [](int, char**) -> int { throw std::runtime_error("from C++"); }}, {nullptr, nullptr}};')
        build(self.folder / "more.cpp", self.folder / "more.so", "c++", "-fvisibility=hidden")
        self.expect("--plugin", PLUGIN, "--plugin", "more.so", "-e", 'print(call(7) + call("nine"))', out="18")
        self.prints(f'load_plugin("{PLUGIN}"), load_plugin("more.so"), print(call(7) + trap(call(9)))', "52")
        self.fails('load_plugin("more.so"), call("raise")', 40, "from C++")

    def test_bad_plugins(self):
        self.write("text.so", "not a library")
        self.expect("--plugin", "./missing.so", "-e", "print(1)", status=66, out="", message="missing.so")
        self.expect("--plugin", "text.so", "-e", "", status=65, message="text.so")
        self.fails('load_plugin("libm.so.6")', 43, "has no UserFunctionSet")

    def test_sandbox(self):
        self.expect("--sandbox", "--plugin", PLUGIN, "-e", "", status=64, message="sandbox")
        for script in ["call(1)", f'load_plugin("{PLUGIN}")', declare("f", "int abs(int)", "")]:
            self.expect("--sandbox", "-e", script, status=70, message="the sandbox allows no C routines")


class Extern(ScriptTest):
    def test_scalars(self):
        self.prints(declare("f", "double mix(char, double, short int, float, int, long, unsigned char, size_t, "
                            "const long long i);") + declare("h", "float half(float)") +
                    'print(f(-1, 0.5, -300, 0.25, 70000, 5, 255, 6, 7.9), " ", h(5))', "69972.8 2.5")

    def test_hot_calls_agree_with_cold_ones(self):
        self.prints(declare("n", "int8_t negate(int8_t)") + declare("w", "unsigned wrap(unsigned)") +
                    declare("odd", "bool isOdd(long)") + declare("cube_root", "double cbrt(double)", "libm.so.6") +
                    "t := 0\nfor (i :: slong) in [1, 5000]\n"
                    "t = that + n(i mod 100) + w(i mod 2) + odd(i) + round_down(cube_root(27.5))\nendf\nprint(t)",
                    str(sum(-(i % 100) + (i % 2 - 1) % 2**32 + i % 2 + 3 for i in range(1, 5001))))
        self.prints(declare("n", "int8_t negate(int8_t)") +
                    'f :: { code, for (i :: slong) in [-3000, 200], n((i + abs(i)) / 2), endf }\n'
                    'e := trap(f()), print(e, " ", f.i)', "17 128")

    def test_hot_calls_with_arrays_and_handles(self):
        self.prints(declare("at", "uintptr_t addressOf(const double *)") +
                    declare("same", "void *addressOf(void *)") +
                    declare("modf", "double modf(double, double *)", "libm.so.6") +
                    "m[4][10] :: double, whole :: double, t := 0\nfor (i :: slong) in [1, 5000]\n"
                    "t = that + same(at(m[i mod 4 + 1][3, 4])) - at(m) + 4 * modf(i / 4, whole)\nt = that + whole\n"
                    "if i == 4000, m[*][^20], endif\nendf\nprint(t)",
                    str(sum(i % 4 * (80 if i <= 4000 else 160) + 16 + i % 4 + i // 4 for i in range(1, 5001))))
        self.prints(declare("at", "uintptr_t addressOf(const double *)") + "a[2] :: double, b[2] :: slong, p ::@ a\n"
                    'e := trap(for (i :: slong) in [1, 3000], at(p), if i == 2900, p =@ b, endif, endf)\n'
                    'print(e, " ", i)', "16 2901")

    def test_output_stays_in_order(self):
        self.prints(declare("say", "void say(int)") + 'for (i :: slong) in [1, 2000], print("y "), say(i), endf',
                    "".join(f"y c{i} " for i in range(1, 2001)))

    def test_arrays_are_not_copied(self):
        self.prints(declare("at", "uintptr_t addressOf(const double data[])") +
                    "m[4][10] :: double, r[9] :: { x :: y :: double }\n"
                    'print(at(m[2]) - at(m), " ", at(m[3][2, 5]) - at(m), " ", at(r[2].y) - at(r[*].y), " ", at(*))',
                    "80 168 8 0")

    def test_out_parameters(self):
        self.prints(declare("frexp", "double frexp(double x, int *exp)", "libm.so.6") +
                    declare("modf", "double modf(double, double *)", "libm.so.6") +
                    declare("up", "void countUp(int *, size_t)") +
                    'n :: slong, w :: double, a[3] :: slong, up(a, 3), print(frexp(48, n), " ", modf(2.5, w), " ")\n'
                    'print(n, " ", w, " ", a[1], a[2], a[3])', "0.75 0.5 6 2 -101")

    def test_strings_and_handles(self):
        self.prints(declare("open", "FILE *fopen(const char *restrict, const char *restrict)", "") +
                    declare("write", "int fprintf(FILE *, const char *format, ...)", "") +
                    declare("close", "int fclose(struct _IO_FILE *)", "") +
                    declare("seek", "char *strchr(const char *, int)", "") +
                    declare("copy", "char *strcpy(char *, const char *)", "") +
                    'f := open("out.txt", "w"), write(f, "%s %ld %.1f", "a", -2, 0.5), close(f)\n'
                    's := "12345", copy(s, "xy"), written := load("out.txt")\n'
                    'print(written, seek("key=value", 61), seek("key", 61), open("no/such", "r"), s)',
                    "a -2 0.5=value0xy")

    def test_refused_before_the_call(self):
        at = declare("at", "uintptr_t addressOf(double *data)") + declare("say", "void say(int number)")
        self.fails(at + "a[3] :: slong, at(a)", 16, "is an array of slong, but 'double *data' takes a double or")
        self.fails(at + "at({ 1.0, 2.0 })", 16, "not one array")
        self.fails(at + 'at("text")', 16, "is a string")
        self.fails(at + 'say("1")', 16, "'int number' takes a number")
        self.fails(at + "say(*)", 16, "is nothing")
        self.fails(at + "say(2 ^ 31)", 17, "does not fit 'int number'")
        self.fails(at + "say(1, 2)", 37, "say() takes 1 and was given 2")
        self.fails(declare("f", "int absent(void)"), 43, "has no function absent()")
        self.fails(declare("f", "int UserFunctionSet(void)"), 43, "has no function")
        self.fails(declare("f", "int f(void)", "libabsent.so"), 43, "cannot load")

    def test_prototypes(self):
        for prototype in ["extern void qsort(void *base, size_t, size_t, int (*compare)(const void *, const void *));",
                          "unsigned long int strtoul(char const *, char **end /* or null */, int)", "int rand()",
                          "void *memcpy(void dest[restrict .n], const void src[restrict .n], size_t n)"]:
            self.expect("-e", declare("f", prototype, ""))
        for prototype, message in [("", "expected a type at the end"), ("abs(int)", "the function's name"),
                                   ("int abs(int", "expected ',' or ')' at the end"),
                                   ("int abs(int) x", "character 14"),
                                   ("int abs(real x)", '"real" is not a known type'), ("int abs(int, void)", "void"),
                                   ("struct d div(int, int)", "only by pointer"), ("long double f()", "long double"),
                                   ("short long f()", "contradict"), ("int f(int a[3)", "expected ']'"),
                                   (f"int f({'int,' * 200}int)", "too many")]:
            self.fails(declare("f", prototype, ""), 40, message)


if __name__ == "__main__":
    unittest.main()
