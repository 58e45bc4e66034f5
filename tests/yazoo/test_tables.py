"""Tables as people save them, tables written and read back, and charts."""

import csv
import io
import random
import unittest
from xml.etree import ElementTree

from harness import CommandTest

CLEAN = "name,mass,count\nZoë,1.5,3\nAnn Lee,-1234.25,40\n"
SHOWN = "name, mass, count\n{ { Zoë, Ann Lee }, { 1.5, -1234.25 }, { 3, 40 } }\n-1189.75"
SHOW = 't :=@ read_table("t.csv"), printl(what(t)), sprint(t)'
SVG = "{http://www.w3.org/2000/svg}"


def literal(text):
    return '"' + "".join(f"\\{byte:02X}" for byte in text.encode()) + '"'


class Reading(CommandTest):
    def test_every_spelling_gives_the_same_data(self):
        semicolons = CLEAN.replace(",", ";").replace(".", ",")
        spellings = [
            *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
            CLEAN.replace("\n", "\r\n"), CLEAN.replace("\n", "\r"), CLEAN.replace("\n", "\r\r\n"), CLEAN.rstrip(),
            CLEAN.replace(",", "\t"), CLEAN.replace(",", " | "), CLEAN.replace("\n", ",\n"),
            semicolons, semicolons.replace("1234", "1.234"), "sep=;\n" + semicolons,
            CLEAN.replace("-1234.25", '"\u22121,234.25"'),
            "\n\n" + CLEAN.replace("3\n", "3\n\n,,\n# a remark\n") + ",,\n",
            "Survey\n" + CLEAN, "Survey,,\n,,\n" + CLEAN, "Survey, May 2020\n" + CLEAN, "a, b, c\n\n" + CLEAN,
            CLEAN + "Total,,43\n",
            "Survey, May\nBy:;me\n" + semicolons,
            '"name","mass","count"\n"Zoë","1.5","3"\n"Ann Lee","-1234.25","40"\n',
            '# name mass count\n  Zoë   1.5 3\n"Ann Lee"\t-1234.25 4e1\n',
        ]
        script = SHOW + ", print(sum(t.mass, t.count))"
        for spelling in spellings:
            with self.subTest(spelling):
                self.write("t.csv", spelling)
                self.expect("-e", script, out=SHOWN)

    def test_shapes_of_table(self):
        for text, shown in [
            ("1 2\n3 4\n", "column1, column2\n{ { 1, 3 }, { 2, 4 } }"),
            ("x\n1,5\n2,25\n", "x\n{ { 1.5, 2.25 } }"),
            ("name\nAnn Lee\nBob Ray\n", "name\n{ { Ann Lee, Bob Ray } }"),
            ("a,b\n", "a, b\n{ { }, { } }"),
            (",code,2 b,x,x\n0,007,NA,,1\n1,12,4,2,2\n",
             "column1, code_, _2_b, x, x_2\n{ { 0, 1 }, { 007, 12 }, { nan, 4 }, { nan, 2 }, { 1, 2 } }"),
            ("id,size\n9007199254740993,5\" disk\n", "id, size\n{ { 9007199254740993 }, { 5\" disk } }"),
        ]:
            with self.subTest(text):
                self.write("t.csv", text)
                self.expect("-e", SHOW, out=shown + "\n")

    def test_faults_name_their_cause_and_line(self):
        for text, message in [
            ("a,b\n1,2\n3\n4,5\n", "line 3: the row has 1 field, but the header has 2"),
            ("a,b\n1,5,2,5\n3,5,4,5\n", "line 2: the row has 4 fields, but the header has 2"),
            ('a,b\n1,2\n"3,4\n5,6\n', "line 3: a quote is never closed"),
            ('a,b\n"x\ny",1\nz,2\nw,3 kg\n', 'line 5: "3 kg" in the column "b" is not a number'),
            ("a\tb\n1,234\t1\n", 'line 2: "1,234" in the column "a" has a comma that could mark'),
            ("a;b\n1,5;1\n2.5;1\n", "has another decimal sign"),
            ("a,b\n1e999,1\n", "line 2"),
            ("a\né\nè\n".encode() + b"\xff", "line 4: the file is UTF-8, but"),
            ("\n \n", "the file is empty"),
            (b"PK\3\4", "save it as CSV"),
        ]:
            with self.subTest(text):
                self.write("t.csv", text)
                self.expect("-e", SHOW, status=70, message=message)

    def test_options_settle_what_the_file_leaves_open(self):
        self.write("t.csv", "a\t1,234\n")
        self.expect("-e", 'sprint(read_table("t.csv"; decimal = ",", header = false, separator = "\\t"))',
                    out="{ { a }, { 1.234 } }\n")

    def test_a_fault_changes_no_array(self):
        self.write("t.csv", "a,b\n1,1\n2,2.5\n")
        script = 't :: { a[1] :: b[1] :: slong }, trap(read_table("t.csv", t)), sprint(t), read_table("t.csv", t)'
        self.expect("-e", script, status=70, out="{ { 0 }, { 0 } }\n", message='line 3: "2.5"')
        self.expect("-e", 'x[*] :: double, read_table("t.csv", "c", x)', status=70, message='no column "c"')

    def test_sandbox(self):
        self.write("t.csv", CLEAN)
        for call in ('read_table("t.csv")', 'write_table("u", "a", { 1 })', 'plot("u", { 1 })', 'Load("t.csv")',
                     'Save("u", "")', 'run("t.csv")', 'get_env("HOME")'):
            self.expect("--sandbox", "-e", call, status=70, message="the sandbox allows no")
        self.assertFalse((self.folder / "u").exists())


class Writing(CommandTest):
    def test_text_is_no_formula_and_comes_back_the_same(self):
        pieces = ["=1+1", "+", "-", "@", "'", '"', ",", ";", "|", "\t", "\n", "\r", " ", "#", "1", "0", ".", "NA", "é",
                  "a", "x", "\u00a0", "sep="]
        generator = random.Random(1)
        for number in range(150):
            name = generator.choice(["t.csv", "t.tsv", "t.txt"])
            rows = generator.randint(1, 4)
            columns = [["".join(generator.choices(pieces, k=generator.randint(0, 3))) for _ in range(rows)]
                       for _ in range(generator.randint(1, 3))]
            lists = ["{ " + ", ".join(map(literal, column)) + " }" for column in columns]
            named = ", ".join(f'"{header}", {cells}' for header, cells in zip("xyz", lists))
            checks = "".join(f"if t.{header}[*] /= {cells}, sprint(t), endif\n" for header, cells in zip("xyz", lists))
            with self.subTest(number, columns=columns, name=name):
                self.expect("-e", f'write_table("{name}", {named}), t :=@ read_table("{name}")\n{checks}', out="")
                if name == "t.csv":
                    for row in csv.reader(io.StringIO((self.folder / name).read_bytes().decode(), newline="")):
                        self.assertFalse([cell for cell in row if cell.lstrip(" \n").startswith(tuple("=+-@\t\r"))])

    def test_lines_inside_a_cell_are_not_taken_for_rows(self):
        self.write("t.csv", 'x\n"a\n1,2\n3,4\n5,6"\n')
        self.expect("-e", SHOW, out="x\n{ { a\n1,2\n3,4\n5,6 } }\n")

    def test_a_header_is_not_taken_for_the_start_of_an_archive(self):
        self.expect("-e", 'write_table("t.csv", "PK\\03\\04", { 1 }), ' + SHOW, out="PK\n{ { 1 } }\n")

    def test_numbers_come_back_exactly(self):
        self.expect("-e", 'p[4] :: { x :: double, n :: slong }\n'
                    'p[*].x = { 1 / 3, -1e-300, inf, 1e22 }, p[*].n = { -9223372036854775807, 0, 1, 2 }\n'
                    'write_table("t.csv", p), q :=@ new(p), q[^0], read_table("t.csv", q), if p == q, print(1), endif',
                    out="1")

    def test_unequal_columns_leave_the_file_alone(self):
        self.write("t.csv", CLEAN)
        self.expect("-e", 'write_table("t.csv", "a", { 1 }, "b", { 1, 2 })', status=70, message="error 30")
        self.assertEqual((self.folder / "t.csv").read_text(), CLEAN)


class Charts(CommandTest):
    def draw(self, arguments):
        self.expect("-e", f'plot("c.svg", {arguments})')
        return ElementTree.parse(self.folder / "c.svg").getroot()

    def test_text_stays_text(self):
        text = '</text><script>&amp;"]]>'
        chart = self.draw(f'{literal(text)}, {{ 1, 2 }}; title = {literal(text)}, x_label = "\\01\\FF\\EF\\BF\\BF"')
        self.assertEqual([element.text for element in chart.iter(SVG + "text")].count(text), 2)
        self.assertEqual({element.tag.removeprefix(SVG) for element in chart.iter()},
                         {"svg", "title", "rect", "text", "path", "g"})

    def test_points_lie_where_the_axes_say(self):
        chart = self.draw("{ 0, 4, 6, 8 }, { 1, 10, 0, 100 }; log_y = true")
        labels = {element.text: element for element in chart.iter(SVG + "text")}
        left, middle, right = (labels[label].get("x") for label in "048")
        self.assertEqual(chart.find(f"{SVG}g/{SVG}path").get("d"),
                         f"M{left} 380.0h.01L{middle} 200.0M{right} 20.0h.01")

    def test_extreme_ranges(self):
        for values in ("{ 0 }", "{ 5, 5 }", "{ -1.7e308, 1.7e308 }", "{ 1, 1 + 1e-15 }", "{ 1e-307, 2e-307 }"):
            self.assertNotIn("nan", self.draw(values).find(f"{SVG}g/{SVG}path").get("d"))
        self.expect("-e", 'plot("c.svg", { nan })', status=70, message="no point")


if __name__ == "__main__":
    unittest.main()
