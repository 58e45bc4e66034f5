"""What the tests of evolve and score share."""

import json
import random

from harness import CommandTest


def cell(value):
    if isinstance(value, list):
        return f"[{' '.join(map(str, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value).replace("\n", "\\n")


def vector(draw, shortest=0):
    return [draw.randint(-50, 50) for _ in range(draw.randint(shortest, 9))]


def table(header, make_row, rows=60, seed=0):
    draw = random.Random(seed)
    return header + "\n" + "".join(",".join(map(cell, make_row(draw))) + "\n" for _ in range(rows))


# No program fits it, so a search on it runs until it is stopped.
NOISE = table("a,v,output", lambda draw: (draw.randint(0, 10**6), vector(draw), draw.randint(0, 20)))
LARGER = table("a,b,output", lambda draw: (a := draw.randint(-99, 99), b := draw.randint(-99, 99), max(a, b)))


class EvolutionTest(CommandTest):
    def evolve(self, *arguments, output="best.basm", **options):
        result = self.expect("evolve", "train.csv", "-o", output, "--json", *arguments, **options)
        return json.loads(result.stdout)

    def score(self, cases, program="best.basm", *arguments):
        return json.loads(self.expect("score", program, cases, "--json", *arguments).stdout)

    def read(self, name):
        return (self.folder / name).read_text()

    def learn(self, header, make_row, *arguments):
        """The program must be right on cases that the search has not seen."""
        self.write("train.csv", table(header, make_row))
        self.write("test.csv", table(header, make_row, rows=100, seed=1))
        result = self.evolve("--test", "test.csv", "--max-executions", 20_000_000, *arguments)
        self.assertEqual((result["train_errors"], result["test_errors"]), (0, 0), self.read("best.basm"))
        self.assertEqual(self.score("test.csv"), {"cases": 100, "errors": 0})
        return result
