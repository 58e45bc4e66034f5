"""Well-formed bytecode that no compiler would write must not crash the process, and the engines must agree on it.

For a long run: MENAGERIE_SEEDS=1000:20000 PYTHONPATH=tests python3 tests/yazoo/test_random_bytecode.py
"""

import os
import random
import struct
import unittest
from unittest import mock

from harness import menagerie

FIRST, LAST = map(int, os.environ.get("MENAGERIE_SEEDS", "0:200").split(":"))
USUAL_FLAGS = [46, 46, 46, 47, 47, 1, 1, 1, 16, 22, 22, 20, 6, 44, 302, 172, 173, 148, 236, 237, 204]
TRAP, PRINT, INPUT, BUILTINS = 10, 6, 5, 44


class Generator:
    """Each method returns the words of one operator."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.tokens = 0

    def choose(self, *makers):
        return self.random.choice(makers)()

    def name(self):
        return [17, self.random.choice([1, 2, 3, 4, 5, 1, 2, 3, 4, 5, 0, -1])]

    def token(self, flags, value):
        self.tokens -= 1
        return [11, flags, 17, self.tokens, *value]

    def leaf(self):
        small = self.random.randint(0, 3)
        return self.choose(
            self.name, self.name, self.name, self.name, lambda: [50, small], lambda: [50, small],
            lambda: self.random.choice([[6], [27], [28], [29], [59], [61], [63], [54], [52, 2, 0x6968], [51, 1 << 62]]),
            lambda: [2, self.random.randrange(10)])

    def path(self, depth):
        if depth <= 0:
            return self.name()

        def index():
            return [50, self.random.randint(0, 3)] if self.random.random() < 0.85 else self.value(depth - 1)

        base = self.path(depth - 1) if self.random.random() < 0.85 else self.value(depth - 1)
        return self.choose(
            lambda: base, lambda: [18, *base, self.name()[1]], lambda: [19, *base, *index()],
            lambda: [19, *base, *index()], lambda: [21, *base], lambda: [22, *base, *index()],
            lambda: [self.random.choice([20, 23, 24]), *base, *index(), *index()])

    def arguments(self, depth):
        if self.random.random() < 0.15:
            return self.value(depth)
        self.tokens -= 1
        head = [11, 236, 17, self.tokens, 53]
        items = [self.value(depth) for _ in range(self.random.randint(0, 3))]
        computed = (3, 42, 43, 44, 45, 46, 47, 50, 51, 52)
        return head + [word for item in items for word in self.token(173 if item[0] in computed else 148, item)] + [0]

    def define(self, depth):
        flags = self.random.choice(USUAL_FLAGS) if self.random.random() < 0.85 else self.random.randrange(512)
        return [11, flags, *self.path(self.random.randint(0, depth)), *self.value(depth - 1)]

    def braces(self, depth):
        return [53, *self.sentences(depth, self.random.randint(0, 4)), 0]

    def value(self, depth):
        if depth <= 0:
            return self.leaf()
        below = depth - 1
        builtin = self.random.choice([number for number in range(BUILTINS) if number != INPUT] + [PRINT] * 8)
        return self.choose(
            self.leaf, lambda: self.path(depth), lambda: self.path(depth), lambda: self.define(depth),
            lambda: self.braces(below), lambda: self.arguments(below),
            lambda: [self.random.choice([12, 13, 14, 15, 42, 44, 47]), *self.value(below), *self.value(below)],
            lambda: [5, self.random.choice([1, 1, 1, 0, 2, -1]), *self.value(below), *self.arguments(below)],
            lambda: [3, builtin, *self.arguments(below)], lambda: [62, *self.value(below)])

    def sentence(self, depth):
        def skip():
            condition = [self.random.choice([30, 34, 40]), *self.value(depth), *self.value(depth)]
            body = self.define(depth)
            return [9, 1 + len(condition) + len(body), *condition, *body]

        return self.choose(
            *[lambda: self.define(depth)] * 6, lambda: self.value(depth), lambda: self.value(depth), skip,
            lambda: [self.random.choice([1, 16, 25]), *self.path(depth)], lambda: [65])

    def sentences(self, depth, count):
        return [word for _ in range(count) for word in self.sentence(depth)]

    def script(self):
        """Sentences that are each trapped and print their error code, in a loop that only the step limit ends."""
        words = []
        for _ in range(25):
            words += [3, TRAP, *self.token(204, [53, *self.sentence(self.random.randint(1, 3)), 0])]
            words += [3, PRINT, *self.token(236, [53, *self.token(148, [2, 4]), 0])]
        words += [7, -len(words) - 1, 0]
        return struct.pack(f"<{len(words)}q", *words)


def outcome(bytecode, engine):
    limits = ["--max-steps=40", "--max-memory=64M", "--timeout=0.5", "--sandbox", "--seed=1"]
    result = menagerie("-", "--as=hob", f"--engine={engine}", *limits, stdin=bytecode)
    return result.returncode, result.stdout, result.stderr.decode(errors="replace")


class RandomBytecode(unittest.TestCase):
    def test_a_step_by_the_id_of_unnamed_members(self):
        """`$2.$0.$2 def* { }`, where `$2` has become an array."""
        bytecode = Generator(3057).script()
        self.assertEqual(outcome(bytecode, "jit"), outcome(bytecode, "interp"))

    def test_it_runs_until_the_limit(self):
        for seed in range(FIRST, LAST):
            bytecode = Generator(seed).script()
            with self.subTest(seed=seed):
                expected = outcome(bytecode, "interp")
                self.assertEqual(expected[0], 75, expected[2][:500])
                with mock.patch.dict(os.environ, {"MENAGERIE_STRESS_COLLECTOR": "1"} if seed % 2 else {}):
                    compiled = outcome(bytecode, "jit")
                self.assertEqual(compiled[0], 75, compiled[2][:500])
                # Constructors that make each other take no steps, and how far they get in time is not fixed.
                if "time limit" not in expected[2] + compiled[2]:
                    self.assertEqual(compiled, expected)


if __name__ == "__main__":
    unittest.main()
