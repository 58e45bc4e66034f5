"""Files as people save them, and programs of shapes that have broken other interpreters."""

import os
import threading
import unittest

from harness import ENGINES, IS_SANITIZED, CommandTest

# Each prints an accent, and then fails in line 5, after comments.
SOURCES = {
    "zoo": ('| é\n|* one\ntwo *| print("é") | three\n\n\tprint(missing)\n', "a.zoo:5:8: error 8"),
    "basm": ('# é\nstring 0, "é" # one\nprints\t0\n\n\tprint $7\n', "a.basm:5:2: error"),
    "masm": ('# é\npush "é" # one\nwrite\n\n\tpop\n', "a.masm:5:2: error"),
}
QUOTING = {"zoo": 'print( "a")', "basm": 'string 0, "a"', "masm": 'push "a"'}


class Files(CommandTest):
    def test_every_way_of_saving_gives_the_same_output_and_message(self):
        for ending, (text, place) in SOURCES.items():
            self.write(f"a.{ending}", text)
            clean = self.expect(f"a.{ending}", status=70, message=place)
            self.assertIn("é", clean.stdout.decode())
            for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]:
                for saved in [text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.rstrip()]:
                    with self.subTest(encoding=encoding, saved=saved):
                        self.write(f"a.{ending}", saved.encode(encoding))
                        self.expect(f"a.{ending}", status=70, out=clean.stdout.decode(), message=clean.stderr.decode())

    def test_pasted_characters_are_named(self):
        for ending, text in QUOTING.items():
            for name, pasted in [("no-break space", text.replace(" ", "\u00a0")),
                                 ("curly quote", text.replace('"a"', "\u201ca\u201d"))]:
                for encoding in ["utf-8", "cp1252"]:
                    with self.subTest(encoding=encoding, pasted=pasted):
                        self.write(f"a.{ending}", pasted.encode(encoding))
                        self.expect(f"a.{ending}", status=65, message=name)

    def test_from_a_named_pipe(self):
        for ending, (text, place) in SOURCES.items():
            os.mkfifo(self.folder / f"a.{ending}")
            threading.Thread(target=self.write, args=(f"a.{ending}", text.encode("utf-16")), daemon=True).start()
            self.expect(f"a.{ending}", status=70, message=place)

    def test_paths_with_spaces_and_accents(self):
        (self.folder / "mes données").mkdir()
        self.write("mes données/été 1.zoo", 'save("mes données/à b.txt", "x"), print(Load("mes données/à b.txt"))')
        self.expect("compile", "mes données/été 1.zoo", "-o", "mes données/été 1.hob")
        self.expect("mes données/été 1.hob", out="x")
        self.write("où.zoo", 'run("mes données/été 1.zoo"), missing'.encode("cp1252"))
        self.expect("où.zoo", status=70, out="x", message="où.zoo:1:31: error 8")


class Programs(CommandTest):
    def on_every_engine(self, script, **expected):
        self.write("a.zoo", script)
        for engine in ENGINES:
            with self.subTest(engine):
                self.expect("a.zoo", "--engine", engine, **expected)

    @unittest.skipIf(IS_SANITIZED, "it would take minutes")
    def test_a_list_of_a_million_nodes(self):
        self.write("a.zoo", """
            Node :: { n := 1, next :: * }, head :: fresh :: *
            for (i :: slong) in [1, 1000000], (fresh =@ *) :: Node, fresh.next =@ head, head =@ fresh, endf
            SpringCleaning()
            if head == fresh, printl(size(head)), endif
            printl(head), sprint(head)
            head =@ fresh =@ *, SpringCleaning()""")
        nested = "{ 1, " * 1_000_000 + "*" + " }" * 1_000_000
        self.assertTrue(self.expect("a.zoo").stdout.decode() == f"8000000\n{'1' * 1_000_000}\n{nested}\n")

    def test_a_hundred_thousand_names(self):
        count = 100_000
        self.write("a.zoo", "".join(f"name{n} := {n}\n" for n in range(count)) + "total := 0\n" +
                   "".join(f"total = total + name{n}\n" for n in range(0, count, 7)) + "print(total)\n")
        self.expect("check", "a.zoo")
        self.expect("a.zoo", "--engine=jit", out=str(sum(range(0, count, 7))))

    def test_one_huge_loop_body(self):
        body = "".join(f"if i > {n % 5}, total = total + {n}, endif\n" for n in range(20_000))
        total = sum(n for i in range(1, 5) for n in range(20_000) if i > n % 5)
        self.on_every_engine(f"total := 0\nfor (i :: slong) in [1, 4]\n{body}endf\nprint(total)", out=str(total))
        self.write("a.basm", ".var i, n\nset i, 3000\nx:\n" + "add n, 1\n" * 5000 + "sub i, 1\nbgz i, x\nprint n")
        self.write("a.masm", "push 0\n" + "push 1\nadd\n" * 5000 + "dup\npush 15000000\nlessthan\njumpif 1")
        for engine in ENGINES:
            self.expect("a.basm", "--engine", engine, out="15000000")
            self.expect("a.masm", "--engine", engine, out="15000000\n")

    def test_the_smallest_integer_in_a_hot_loop(self):
        self.on_every_engine("""
            m :: by :: rest :: slong, negated :: quotient :: magnitude :: double
            for (i :: slong) in [1, 3000]
                m = -9223372036854775807 - 1 + (3000 - i), by = -1 - (3000 - i)
                negated = -m, rest = m mod by, quotient = m / by, magnitude = abs(m)
            endf
            print(negated, " ", rest, " ", quotient, " ", magnitude)""", out="9.22337e+18 0 9.22337e+18 9.22337e+18")
        self.write("a.basm", ".var i, q, r, by\nset i, 3000\nset by, -1\nx: set r, -2147483648\nmod r, by\n"
                             "sub i, 1\nbgz i, x\nprint r")
        self.write("a.masm", "push 0\npush -9223372036854775808\nnegate\npush -1\ndivide\nsetlocal q\n"
                             "push 1\nadd\ndup\npush 3000\nlessthan\njumpif 1\ngetlocal q")
        for engine in ENGINES:
            self.expect("a.basm", "--engine", engine, out="0")
            self.expect("a.masm", "--engine", engine, out="-9223372036854775808\n")

    def test_an_error_in_a_call_that_spans_lines(self):
        function = "f :: { code\n    return args[1] + args[3] }\n"
        self.on_every_engine(function + "f(1,\n  2, | a comment\n  missing)", status=70, message="a.zoo:5:3: error 8")
        self.on_every_engine(function + "x := 1 + &\n  f(1,\n    2)", status=70, message="a.zoo:2:26: error")
        self.expect("a.zoo", status=70, message="at a.zoo:4:3")


if __name__ == "__main__":
    unittest.main()
