"""Seeded random scripts that compile for BEAST, end, and keep their numbers within 32 bits."""

import random


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.functions = []
        self.scalars = []
        self.counters = []
        self.prefix = ""
        self.loops = 0

    def pick(self, *choices):
        choice = self.random.choice(choices)
        return choice() if callable(choice) else choice

    def index(self, array):
        if self.random.random() < 0.01:
            return self.value(0)
        return self.pick("1", f"top({array})", lambda: f"abs({self.value(0)}) mod top({array}) + 1")

    def place(self):
        return self.pick(*self.scalars, lambda: f"fixed[{self.index('fixed')}]", lambda: f"list[{self.index('list')}]",
                         lambda: f"grid[{self.index('grid')}][{self.index('grid[1]')}]")

    def argument(self):
        # An alias of an element would jam the deletions from `list`.
        return self.pick(*self.scalars, "fixed[2]", lambda: f"fixed[{self.index('fixed')}]",
                         lambda: self.value(1) + " + 0")

    def call(self):
        return f"{self.pick(*self.functions)}({self.argument()}, {self.argument()})"

    def value(self, depth=2):
        """An integer below 1000 in magnitude."""
        if depth == 0:
            return self.pick(*self.scalars, *self.counters, lambda: str(self.random.randint(-3, 9)))

        def inner():
            return self.value(depth - 1)

        return self.pick(
            inner, lambda: f"({self.place()} + 0)", lambda: self.call() if self.functions else inner(),
            lambda: f"(({inner()} {self.pick('+', '-', '*')} {inner()}) mod 1000)",
            lambda: f"((1 + {inner()} - 3) mod ({inner()} * 2 + 1) mod 1000)",
            lambda: f"({self.pick('round_down', 'round_up', 'round', '')}({self.quotient(depth - 1)}) mod 1000)",
            lambda: f"({self.pick('min', 'max', 'bit_and', 'bit_xor')}({inner()}, {inner()}) mod 1000)",
            lambda: f"(({inner()}) ^ 2 mod 97)", "(sum(fixed) mod 1000)", "top(list)")

    def quotient(self, depth):
        return self.pick(lambda: f"{self.value(depth)} / ({self.value(0)} * 2 + 1)",
                         lambda: f"{self.value(0)} {self.pick('+', '-')} {self.value(depth)} / {self.pick(2, 3, -4)}")

    def condition(self, depth=1):
        if depth > 0 and self.random.random() < 0.3:
            return f"({self.condition(0)}) {self.pick('and', 'or', 'xor', 'and not')} ({self.condition(0)})"
        right = self.pick(lambda: self.value(1), lambda: self.quotient(0))
        return f"{self.value(1)} {self.pick('<', '<=', '==', '/=', '>', '>=')} {right}"

    def block(self, depth):
        return "\n".join(self.sentence(depth - 1) for _ in range(self.random.randint(1, 3)))

    def loop(self, depth):
        counter = f"{self.prefix}i{self.loops}"
        low = self.pick(0, 1, 1, 2)
        high = self.pick(3, "top(fixed)", "min(top(list), 5)", "limit", "limit - 1", "7 / 2")
        self.loops += 1
        self.counters.append(counter)
        body = self.block(depth)
        if low > 0 and high in (3, "top(fixed)"):
            body += f"\nprint(fixed[{counter}])"
        self.counters.pop()
        self.loops -= 1
        start, advance = f"{counter} = 0", f"{counter} = that + 1"
        return self.pick(f"for {counter} in [{low}, {high}]{self.pick('', '', ' step 2')}\n{body}\nendf",
                         f"for {counter} in [{high}, {low}] step -1\n{body}\nendf",
                         f"{start}\nwhile {counter} < 3 and {self.condition(0)}\n{advance}\n{body}\nendw",
                         f"{start}\ndo\n{advance}\n{body}\nuntil {counter} > 2 or {self.condition(0)}")

    def jump(self):
        jumps = ["break", "continue"] * (self.loops > 0) + [self.leave] * bool(self.prefix)
        return f"if {self.condition()}, {self.pick(*jumps)}, endif" if jumps else "print(fixed)"

    def leave(self):
        return f"return {self.pick(self.argument, self.value)}"

    def sentence(self, depth):
        if depth > 0 and self.random.random() < 0.4:
            return self.pick(lambda: self.loop(depth), lambda: f"if {self.condition()}\n{self.block(depth)}\nendif",
                             lambda: f"if {self.condition()}\n{self.block(depth)}\nelseif {self.condition()}\n"
                                     f"{self.block(depth)}\nelse\n{self.block(depth)}\nendif")
        simple = [lambda: f"{self.place()} = {self.value()}", lambda: f"{self.place()} = (that + {self.value(1)}) / 2",
                  lambda: f"{{ {self.place()}, {self.place()} }} = {{ {self.place()}, {self.value(1)} }}",
                  lambda: f'printl({self.argument()}, " ", {self.value()}, " ", {self.value()})', self.jump, self.jump,
                  lambda: f"printl(round_up({self.quotient(0)}) * {self.value(0)} * 99)",
                  lambda: f"fixed[{self.pick('*', '1, 2', '2, 3')}] = {self.value(1)}", "fixed[2, 4] = fixed[1, 3]",
                  lambda: f"limit = {self.value(1)} mod 5", lambda: self.call() if self.functions else "print(list)"]
        if not self.prefix:
            simple += [lambda: f"list[+{self.pick('top(list) + 1', 1)}] = {self.value(0)}", "list[*] = fixed[*]",
                       lambda: f"if top(list) > 1, delete list[{self.index('list')}], endif",
                       lambda: f"printl(i{self.random.randrange(3)})"]
        return self.pick(*simple)

    def script(self):
        shared = ["a", "b", "c", "small"]
        lines = ["a := 3, b :: c :: i0 :: i1 :: i2 :: slong, small :: ubyte, limit := 4",
                 "fixed[4] :: list[2] :: grid[2][3] :: slong, fixed[*] = { 4, -1, 7, 2 }"]
        for name in "fgh"[:self.random.randint(0, 3)]:
            self.prefix, self.scalars = name, ["own", "args[1]", "args[2]", self.pick(*shared)]
            lines.append(f"{name} :: {{ own := 1, {name}i0 :: slong\ncode\n{self.block(2)}\n{self.leave()}\n}}")
            self.functions.append(name)
        self.prefix, self.scalars = "", shared
        lines += [self.sentence(2) for _ in range(self.random.randint(2, 7))]
        return "\n".join(lines) + "\nsprint(a, b, c, small, fixed, list, grid)\n"


def random_script(seed):
    return Writer(seed).script()
