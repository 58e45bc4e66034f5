"""The kinds of table that evolve and score take, and what they say about others."""

import unittest

from evolution import LARGER, EvolutionTest, table, vector


class Outputs(EvolutionTest):
    def test_an_integer_from_a_vector(self):
        result = self.learn("v,total", lambda draw: (v := vector(draw), sum(v)))
        self.assertEqual(list(result), ["train_errors", "test_errors", "executions", "seconds", "instructions"])
        self.expect("best.basm", "--input=v=1,2,39", out="total = 42\n")
        self.expect("check", "best.basm")

    def test_a_vector_and_a_boolean(self):
        self.learn("v,flag,output1,output2",
                   lambda draw: (v := vector(draw), flag := draw.random() < 0.5, [abs(x) for x in v], not flag))
        self.expect("best.basm", "--input=v=-1,2", "--input=flag=0", out="output2 = 1\noutput1 = [1 2]\n")

    def test_labels_are_printed(self):
        self.learn("n,sign", lambda draw: (n := draw.randint(-3, 3), "minus" if n < 0 else "plus é" if n else ""))
        self.expect("best.basm", "--input=n=7", out="plus é")

    def test_several_columns_of_labels(self):
        self.learn("n,output1,output2",
                   lambda draw: (n := draw.randint(-4, 4), "odd" if n % 2 else "even", "low" if n < 0 else "high"))

    def test_lines_of_numbers(self):
        self.learn("n,lines", lambda draw: (n := draw.randint(0, 9), "\n".join(map(str, range(1, n + 1)))))
        self.assertEqual(self.expect("best.basm", "--input=n=1500").stdout.split()[-1], b"1500")

    def test_numbers_among_words(self):
        self.learn("n,said", lambda draw: (n := draw.randint(1, 99), n if n % 3 else "Fizz"))

    def test_a_number_in_a_sentence(self):
        self.learn("a,b,said", lambda draw: (a := draw.randint(0, 99), b := draw.randint(0, 99), f"It is {a - b}!"))

    def test_a_target_by_name(self):
        self.learn("half,n", lambda draw: (half := draw.randint(0, 99), 2 * half), "--target", "half")
        self.expect("best.basm", "--input=n=84", out="half = 42\n")
        self.expect("evolve", "train.csv", "-o", "x.basm", "--target", "hlaf", status=64, message="mean 'half'")

    def test_columns_go_by_name_however_it_is_spelt(self):
        self.learn("温度,湿度,mass (kg)", lambda draw: (a := draw.randint(0, 99), b := draw.randint(0, 99), a - b))
        self.write("other.csv", "mass (kg),note,湿度,温度\n1,x,2,3\n5,y,2,3\n")
        self.expect("score", "best.basm", "other.csv",
                    out="other.csv: 1 of 2 cases wrong\n  line 3: mass (kg) is 1, but should be 5\n")

    def test_a_spreadsheets_way_of_saving(self):
        self.write("train.csv", LARGER)
        self.evolve()
        clean = self.read("best.basm")
        self.write("train.csv", LARGER.replace(",", ";").replace("\n", "\r\n").encode("utf-16"))
        self.evolve()
        self.assertEqual(self.read("best.basm"), clean)


class BadTables(EvolutionTest):
    def test_a_bad_cell_is_named(self):
        for row, complaint in [
            ("2147483648,[1],true,1", '"2147483648" in the column "a" is outside the 32-bit range'),
            ("1.5,[1],true,1", '"1.5" in the column "a" is a fraction'),
            (",[1],true,1", '"" in the column "a" is an empty cell'),
            ("1,[1],true,", '"" in the column "output" is an empty cell'),
            ("1,[1],true,NA", '"NA" in the column "output" marks a missing value'),
            ("1,[1],true,1O", '"1O" in the column "output" is not a number'),
            ("1,[1],ture,1", '"ture" in the column "b" is neither true nor false'),
            ("1,[1 2,true,1", '"[1 2" in the column "v" is not a vector'),
            ("1,[1 2.5],true,1", '"[1 2.5]" in the column "v" has the item 2.5, which is a fraction'),
            ("1,[-2147483649],true,1", '"[-2147483649]" in the column "v" has the item -2147483649, which is outside'),
        ]:
            with self.subTest(row):
                self.write("train.csv", f"a,v,b,output\n-2147483648,[],TRUE,1\n\n2.0,[3],false,2\n{row}\n")
                self.evolve_fails(65, f"train.csv:5: error: row 3: {complaint}")

    def test_a_table_that_cannot_teach(self):
        for text, complaint in [("", "empty"), ("a,output\n", "no rows"), ("output\n1\n", "no input"),
                                ("a,a,output\n1,2,3\n", 'two columns are named "a"'),
                                ("a,output\n1,(2)\n2,(2)\n3,4\n", '"(2)" in the column "output" is not a number'),
                                ("name,output\nAda,1\nBo,2\n", 'the column "name" holds text')]:
            with self.subTest(text):
                self.write("train.csv", text)
                self.evolve_fails(65, complaint)

    def test_a_bad_test_file_is_found_before_the_search(self):
        self.write("train.csv", LARGER)
        self.evolve_fails(66, "cannot read 'test.csv'", "--test", "test.csv")
        self.write("test.csv", "a,output\n1,2\n")
        self.evolve_fails(65, 'no column for the program\'s input "b"', "--test", "test.csv")

    def test_rows_that_contradict_each_other(self):
        self.write("train.csv", "a,output\n1,2\n2,3\n1,5\n")
        result = self.evolve("--max-executions", 100_000, message="train.csv:4: warning: row 3 contradicts row 1")
        self.assertEqual(result["train_errors"], 1)

    def test_no_input_is_overwritten(self):
        self.write("train.csv", LARGER)
        self.expect("evolve", "train.csv", "-o", "./train.csv", status=64, message="would be overwritten")
        self.evolve_fails(64, "would be overwritten", "--report", "best.basm")
        self.evolve_fails(70, "cannot write 'no/such.html'", "--report", "no/such.html")
        self.assertEqual(self.read("train.csv"), LARGER)

    def evolve_fails(self, status, message, *arguments):
        self.expect("evolve", "train.csv", "-o", "best.basm", *arguments, status=status, message=message)
        self.assertFalse((self.folder / "best.basm").exists())


class Scoring(EvolutionTest):
    def test_faults_and_endless_loops_are_errors(self):
        self.write("p.basm", ".input a\n.input b\n.output output\nagain: jlz b, again\nset output, a\nmod output, b\n")
        self.write("cases.csv", "a,b,output\n7,4,3\n7,0,0\n7,-1,0\n")
        self.expect("score", "p.basm", "cases.csv", "--max-steps", 100,
                    out="cases.csv: 2 of 3 cases wrong\n  line 3: the program faults: modulo by zero\n"
                        "  line 4: the program has not ended after 100 steps\n")

    def test_a_vector_that_does_not_fit(self):
        self.write("p.basm", ".input v[..2]\n.output output\n")
        self.write("cases.csv", "v,output\n[1 2],0\n[1 2 3],0\n")
        self.expect("score", "p.basm", "cases.csv", status=65, message="cases.csv:3: error: row 2: the vector")

    def test_the_printed_column(self):
        self.write("p.basm", '.input a\nstring 0, "\\n"\nprint a\nprints 0\n')
        self.write("cases.csv", table("a,same,other", lambda draw: (a := draw.randint(1, 9), a, -a)))
        self.assertEqual(self.score("cases.csv", "p.basm")["errors"], 60)
        self.assertEqual(self.score("cases.csv", "p.basm", "--target", "same")["errors"], 0)

    def test_usage(self):
        self.expect("score", "p.basm", status=64, message="score takes a program and a table")
        self.expect("evolve", "train.csv", status=64, message="--output is required")


if __name__ == "__main__":
    unittest.main()
