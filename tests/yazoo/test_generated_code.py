"""What the compiler takes on, what it leaves, and how much room it uses, as --stats tells it."""

import re
import unittest

from harness import ROOT, menagerie

CHANGING = ROOT / "bench/changing"
PRELUDE = """
a[8] :: double, b[*] :: double, m[4][8] :: double, stack[*] :: slong, bytes[*] :: ubyte
Point :: { x :: y :: double }, Node :: { next :: * }
Body :: { at :: to :: Point, next *:: Body, mass := 2 * 0.5, speed :: { code, return at.x / mass } }
p :: q :: Point, points[*] :: Point, slots[2] #:: *, node :: *
x :: y :: double, byte :: ubyte, text := "letters", line :: string
divide :: { code, return { args[1] / 7, args[1] mod 7 } }
unpack :: { u :: v :: double, code, { u, v } = args, return u + v }
sign :: { code, if args[1] mod 2 == 0, return 1, endif, return -0.5 }
gain :: { options :: { by :: double }, code, options.by = 1, (options << args)(), return options.by }
down :: { code, if args[1] == 0, return 0, endif, return (g :: this)(args[1] - 1) + 1 }
both :: { code, x = 1 } : { code, return 2 }
functions :: { sign, down, both }
"""
EVERYDAY_SENTENCES = [
    "a[*] = i, m[2][*] = a[*], b[*] = a[1, i mod 8 + 1]",
    "if a == m[1], x = 1, endif, a[1, 2] = { i, x }, b[*] = divide(i)",
    "stack[+top(stack) + 1] = i, delete stack[top(stack)]",
    "points[+top(points) + 1] = { i, 2 }, p = points[1], delete points[1]",
    "(node =@ *) :: Node, node.next :: Node, slots[i mod 2 + 1] =@ node",
    "(node =@ *) @:: Body, x = node.speed()",
    "byte =! extract(text, i mod 7 + 1, i mod 7 + 1), print_string(line, text, i), bytes[*] =! line",
    "{ x, y } = divide(i), q = divide(i), x = unpack(i, y)",
    "x = max(sign(i), 0) + sum(a) + gain(; by = i)",
    "x = functions[i mod top(functions) + 1](3)",
]


class GeneratedCode(unittest.TestCase):
    def run_with_statistics(self, script, *options):
        result = menagerie("-", "--stats", *options, stdin=script.encode())
        report = result.stderr.decode()
        if "no native code generator" in report:
            self.skipTest("built without the compiler")
        self.assertEqual(result.returncode, 0, report)
        return result.stdout.decode(), report

    def test_everyday_sentences_need_no_general_routine(self):
        for sentence in EVERYDAY_SENTENCES:
            with self.subTest(sentence):
                _, report = self.run_with_statistics(f"{PRELUDE}for (i :: slong) in [1, 300000]\n{sentence}\nendf")
                self.assertRegex(report, r"(?m)^compiled loop .* ms$")
                self.assertNotIn("general routine, for", report)

    def test_it_says_where_the_general_routine_is_needed(self):
        _, report = self.run_with_statistics("x :: slong\nfor (i :: slong) in [1, 50000]\nread_string(\"1\", x)\nendf")
        self.assertRegex(report, r"general routine, for <stdin>:3: 4\d{4}")

    def test_code_that_mostly_falls_back_is_given_up(self):
        _, report = self.run_with_statistics((CHANGING / "many_layouts.zoo").read_text().replace("5000000", "900000"))
        self.assertIn("the interpreter is quicker at it", report)

    def test_the_cap_holds_and_the_rest_is_interpreted(self):
        count = 400
        script = "".join(f"f{n} :: {{ code, return args[1] + {n} }}\n" for n in range(count)) + "total := 0\n"
        script += "".join(f"total = that + f{n}(1) + f{n}(1) + f{n}(1)\n" for n in range(count)) + "print(total)"
        for options, is_full in ((["--max-memory=32M"], True), ([], False)):
            output, report = self.run_with_statistics(script, "--engine=jit", *options)
            peak = int(re.search(r"peak bytes of generated code: (\d+)", report)[1])
            self.assertEqual(output, str(3 * sum(range(1, count + 1))))
            self.assertEqual(peak <= 2**20, is_full, peak)
            self.assertEqual("the space for generated code is full" in report, is_full)


if __name__ == "__main__":
    unittest.main()
