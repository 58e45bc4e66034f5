"""Makes random Yazoo scripts that give every operator and function operands that were never meant for it.

Each sentence is trapped, so a script meets hundreds of errors and goes on with whatever they have left.
"""

import random

PRELUDE = """
k := 2, x := 1.5, s := "a b,3", unset :: string, raw :: block 3, small :: ubyte, loose :: *
a[4] :: slong, d[3] :: double, words[3] :: string, grid[2][3] :: sshort, none[*] :: double
a[*] = { 3, 1, 2, 7 }, words[*] = { "b", "", "a" }, view :=@ a[2, 3], element :=@ d[2]
Point :: { u := 1, v :: double, name :: string, link #:: *, f :: { code, u = that + 1, return this } }
one :: Point, points[3] :: Point, Plain :: { u :: slong, v :: double }, rows[3] :: Plain
set :: { 1, s, { x, * }, a }, mixed[3] #:: *, mixed[1] := 1, mixed[2] =@ set, ragged[2] #:: { this[2] :: slong }
ring :: { link :: *, u := 1 }, ring.link =@ ring, table :: { u[3] :: slong, name[3] :: string }
map :: hash_map, maps[2] :: hash_map, map.set("a", 1), map.set(2, set), maps[1].set(1, "x")
same :: { code, return args[1] }, all :: { code, return args }, keep :: { link :: *, code, link =@ args[1] }
write_table("t.csv", table)
"""
NAMES = """k x s unset raw small loose a a a d words grid none view element Point one points points Plain rows rows set
    mixed ragged ring table map maps same all keep fresh""".split()
MEMBERS = "u u v name link f set get keys".split()
NUMBERS = "0 1 1 2 2 3 4 -1 0.5 40 nan inf 1e300 2147483647 4294967297 9223372036854775807 k pass".split()
TEXTS = ['""', '"a"', '"u"', '","', '"%s%5d%.2f"', '"\\FF\\00é"', '"code, return k"', '"push 1\\nbuildarray 1"',
         '".input u[..3]\\nprint u"', "R_string"]
TYPES = ["slong", "double", "string", "ubyte", "block 8", "block 0", "*", "{ }", "hash_map", "Point", "Plain"]
DEFINES = ["::", "::", "*::", "@::", "#::", "=", "=", "=", ":=", "=@", "=@", ":=@", "::@", "=!"]
# Each function with the arguments that it expects: a number, a text, a composite, anything, or a file's name.
FUNCTIONS = """compile:t compile:ttt transform:t transform:tnc print:aa read_string:taa print_string:taa
    print_string:nta clip:c throw:n throw:ncnn top:c size:a abs:n round_down:n extract:tnn find:ttnn variable_type:a
    variable_member_top:c variable_code_top:c member_type:cn member_code_top:cn member_indices:cn member_ID:cn
    if_member_targeted:cn if_hidden_member:cn variable_code:cn member_code:cnn variable_code_ID:cn
    member_code_offset:cnn GetParentScriptInfo:cnnn SpringCleaning: printl:a sprint:aa mprint:c round:nn min:aa max:c
    sum:aa mean:c bit_and:nn shift_left:nn cat:aa format:taaa split:t split:tt join:ct replace:ttt trim:t uppercase:t
    sort:c sort:cn sort:cc binsearch:ca binsearch:can new:a new:c new:c disassemble:a disassemble:tt what:c help:a
    read_table:f read_table:fc read_table:ftc write_table:fc write_table:ftctc plot:fcc save:ft load:f run:fa
    assemble_beast:t disassemble_beast:t run_beast:tta assemble_myst:t disassemble_myst:t run_myst:t""".split()
OPTIONS = {"sort": ["descending"], "read_table": ["separator", "decimal", "header"], "write_table": ["separator"],
           "plot": ["title", "log_y"], "run_beast": ["memory", "max_steps"]}


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        # With few names, a sentence often meets what another has done, or moves its own operands.
        self.names = self.random.sample(NAMES, self.random.choice([2, 4, 8, len(NAMES)]))

    def choose(self, *makers):
        made = self.random.choice(makers)
        return made() if callable(made) else made

    def chance(self, share):
        return self.random.random() < share

    def index(self, depth):
        if depth > 0 and self.chance(0.1):
            return self.value(depth - 1)
        return self.choose(*NUMBERS) if self.chance(0.15) else self.choose("1", "1", "2", "3", "pass")

    def path(self, depth):
        path = self.choose(*self.names) if self.chance(0.93) else self.choose("this", "args", "R_composite", "root")
        if depth > 0 and self.chance(0.1):
            # Arithmetic on a string that is written out would not compile.
            start = self.value(depth - 1)
            path = f"same({start})" if start in TEXTS else f"({start})"
        for _ in range(self.choose(0, 0, 0, 1, 1, 1, 2, 2, 3)):
            path += self.choose(
                *[lambda: f"[{self.index(depth)}]"] * 4, *[lambda: "." + self.choose(*MEMBERS)] * 3, "[*]", "[*]",
                lambda: f"[{self.index(depth)}, {self.index(depth)}]", lambda: f"[^{self.index(depth)}]",
                lambda: f"{self.choose('[+', '+[')}{self.index(depth)}{self.choose('', '', ', 3')}]")
        return path

    def argument(self, kind, depth):
        if kind == "f":
            return self.choose('"t.csv"', '"t.csv"', '"u.txt"')
        if kind == "a" or self.chance(0.25):
            return self.value(depth)
        return self.choose(*{"n": NUMBERS, "t": TEXTS + ["s"], "c": [lambda: self.path(depth)]}[kind])

    def call(self, depth):
        if self.chance(0.35):
            callee = self.choose("same", "all", "keep", "upset", "upset", "one.f", "points[2].f", "map.set", "map.set",
                                 "map.get", "map.erase", "map.keys", "maps[2].set", "maps[1].values",
                                 lambda: self.path(depth), lambda: f"({self.path(depth)} << {self.path(depth)})")
            arguments = [self.value(depth) for _ in range(self.random.randint(0, 2))]
            return f"{callee}{self.choose('', '', '', '', '#0')}({', '.join(arguments)})"
        name, kinds = self.choose(*FUNCTIONS).split(":")
        arguments = ", ".join(self.argument(kind, depth) for kind in kinds)
        if name in OPTIONS and self.chance(0.4):
            arguments += f"; {self.choose(*OPTIONS[name])} = {self.value(0)}, {self.change(depth)}"
        return f"{name}({arguments})"

    def value(self, depth):
        plain = [lambda: self.path(depth)] * 5 + [lambda: self.choose(*NUMBERS), lambda: self.choose(*TEXTS, "*")]
        if depth <= 0:
            return self.choose(*plain)
        below = depth - 1
        return self.choose(
            *plain, lambda: self.call(below), lambda: self.call(below), "upset(1)", lambda: f"({self.define(below)})",
            lambda: f"{{ {self.value(below)}, {self.sentence(below)} }}",
            lambda: f"{{ {self.sentence(below)}; {self.sentence(below)}, return {self.value(below)} }}",
            lambda: f"({self.path(below)} {self.choose('+', '*', 'mod', ':', '<<')} {self.path(below)})")

    def define(self, depth):
        operator = self.choose(*DEFINES)
        takes_type = operator.endswith("::") and self.chance(0.6)
        return f"{self.path(depth)} {operator} {self.choose(*TYPES) if takes_type else self.value(depth)}"

    def change(self, depth):
        return self.choose(*[lambda: self.define(depth)] * 5, lambda: f"delete {self.path(depth)}[{self.index(0)}]",
                           lambda: f"remove {self.path(depth)}", lambda: f"{self.path(depth)}[^{self.index(depth)}]")

    def sentence(self, depth):
        below = max(depth - 1, 0)
        return self.choose(
            *[lambda: self.change(depth)] * 6, *[lambda: self.call(depth)] * 4,
            lambda: f"loose =@ {self.call(depth)}", lambda: f"do_in({self.path(below)}; {self.change(below)})",
            lambda: f"if {self.value(depth)} {self.choose('==', '==@')} {self.value(depth)}, print(0), endif",
            lambda: f"if {self.path(depth)} < {self.path(depth)}, print(0), endif",
            lambda: f"for {self.path(0)} in [1, 2], {self.change(below)}, endf")

    def script(self):
        """`upset` changes things in the middle of the sentence that calls it."""
        upsets = ", ".join(f"trap({self.change(0)})" for _ in range(3))
        lines = [PRELUDE, f"upset :: {{ code, {upsets}, return args[1] }}"]
        for _ in range(8):
            lines += ["for (pass :: slong) in [1, 3]"]
            lines += [f'trap({self.sentence(self.random.randint(0, 2))}), print(R_error_code, " ")' for _ in range(12)]
            lines += ["endf"]
        return "\n".join(lines + [f"trap(sprint({name}))" for name in self.names]) + "\n"
