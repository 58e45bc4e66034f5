"""Makes random Yazoo scripts whose loops get hot and then have the ground moved under them."""

import random

PRELUDE = """
i :: j :: n :: slong, x :: y :: double, small :: ubyte, narrow :: sshort, wide :: ulong, light :: single
s := "alpha beta", t :: string, k := 3, z := 0.5, loose :: *, number ::@ k
a[6] :: slong, d[5] :: double, bytes[8] :: ubyte, words[3] :: string, m[3][4] :: slong
set :: { 1, 2.5, k, "four" }
view :=@ d[2, 4]
Point :: { u :: slong, v :: double, link #:: *
  move :: { code, u = (that + args[1]) mod 1000, v = that * 0.5 + u, return v } }
p[4] :: Point, one :: Point
Base :: { u := 1, v := 2.0, get :: { code, return u + k } }
Derived :: Base : { w := 3, get :: get : { code, return 0 } }
objects[3] #:: Base
objects[2] :: Derived
thing ::@ objects[1]
Node :: { u :: slong, next :: * }
head :: Node, cursor ::@ head
twice :: { code, return args[1] * 2 }
same :: { code, return args[1] }
bump :: { code, args[1] = (that + 1) mod 100 }
pick :: { code, if args[1] > args[2], return args[1], endif, return args[2] - 1 }
at :: { code, return a[args[1]] }
total :: { r :: double, q :: slong, code, r = 0, for q in [1, top(args[1])], r = that + args[1][q], endf, return r }
down :: { code, level := args[1] mod 4, if level < 1, return k, endif, return (g :: this)(level - 1) + level }
shared :: { code, if args[1] < 1, return top(args), endif, return 1 + shared(args[1] - 1, x) }
scale :: { params :: { by :: double }, code, params.by = 2, (params << args)(), return args[1] * params.by }
keep :: { code, held ::@ args[1], return held }
grow :: { code, a[+1] = 1, delete a[top(a)], return 1 }
pair :: { code, return { args[1] + 1, args[2] } }
mix :: { code, for (q :: slong) in [1, 2], y = args[1] * q + args[2], if args[1] < args[2], n = args[2], endif, endf
  return args[1] - args[2] }
callee ::@ twice
stack[*] :: slong, letters[*] :: ubyte, copy[5] :: double, m2[3][4] :: slong
Pair :: { u :: slong, v :: double }
Box :: { inner :: Pair, cells[2] :: slong }
two :: three :: Pair, pairs[3] :: Pair, boxes[3] :: Box, slots[3] #:: *
sign :: { code, if args[1] > 0, return 1, elseif args[1] < 0, return -1.5, endif, return args[1] }
leaves :: { code, rung := args[1] mod 5, if rung < 1, return args[2], endif
  return (g :: this)(rung - 1, args[2]) + (g :: this)(rung - 2, 1) }
chain :: { code, if args[1] < 1, return args[2] + a[1], endif, return chain(args[1] - 1, args[2]) }
noted :: { code, n = args[1] } : { code, if args[1] > 5, return n, endif } : { code, return 0.5 }
spread :: { left :: slong, right :: double, code, { left, right } = args, return left + right }
adding :: { code, r := 0.0, for (q :: slong) in [1, top(args)], r = that + args[q], endf, return r }
scratch :: { code, row[3] :: slong, row[args[1] mod 3 + 1] = args[1], return row[2] }
popped :: { code, if top(stack) > 0, delete stack[top(stack)], endif, return top(stack) }
whole :: { code, return d }
tuned :: { code, gain := args[1], return scale(2; by = gain + k) }
fib :: { code, if args[1] < 2, return args[1], endif, return fib(args[1] - 1) + fib(args[1] - 2) }
dive :: { code, if args[1] < 1, return a[args[2]], endif, return dive(args[1] - 1, args[2]) + k }
checked :: { code, if args[1] > 50, throw(60 + i mod 2), endif, return args[1] }
Flat :: { u :: slong, v :: double, name :: string }
flat[3] :: Flat, spare :: Flat, seen :: hash_map
"""

SCALARS = ["k", "z", "n", "x", "y", "small", "narrow", "wide", "light", "number", "R_slong", "R_double"]
DUMP = ('print(k, " ", z, " ", n, " ", x, " ", y, " ", small, " ", narrow, " ", wide, " ", light, " ", s, t, "\\n")\n'
        'print(a, " ", d, " ", bytes, " ", words, " ", m, " ", set, " ", p[*].u, p[*].v, one.u, head.u, "\\n")\n'
        'print(stack, " ", letters, " ", copy, " ", m2, " ", two, three, pairs, boxes, " ", top(slots), "\\n")\n'
        'print(R_slong, " ", R_double, " ", R_string, " ", R_warning_code, " ", R_warning_index, "\\n")\n'
        'print(flat, spare, " ", seen.values(), " ", top(R_composite), top(R_error_script), top(R_warning_script))')


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.functions = 0
        self.in_function = False

    def choose(self, *makers):
        made = self.random.choice(makers)
        return made() if callable(made) else made

    def index(self, name):
        if self.random.random() < 0.02:
            return self.number(1)
        return self.choose(f"i mod top({name}) + 1", f"(i + 1) mod top({name}) + 1", "1", "2", f"top({name})")

    def element(self, name):
        return f"{name}[{self.index(name)}]"

    def target(self):
        if self.in_function and self.random.random() < 0.3:
            return self.choose("own", "args[1]", "args[2]", "fresh")
        return self.choose(
            *SCALARS, "one.u", "thing.u", "thing.v", "cursor.u", "set[i mod 3 + 1]", "spare.u",
            lambda: self.element("flat") + self.choose(".u", ".v"),
            lambda: self.element(self.choose("a", "d", "bytes", "view")),
            lambda: self.element(self.choose("a", "d")),
            lambda: self.choose("two.u", "three.v", self.element("pairs") + ".u", self.element("copy"),
                                self.element("boxes") + ".inner.v", "stack[top(stack)]", self.element("slots")),
            lambda: self.element("m") + "[i mod 4 + 1]",
            lambda: self.element("p") + self.choose(".u", ".v"),
            lambda: self.element("objects") + self.choose(".u", ".v"))

    def key(self):
        return self.choose("i mod 5", "k", "t", "cat(i mod 3)")

    def call(self, depth):
        def number():
            return self.number(depth - 1)

        makers = [
            lambda: f"{self.choose('twice', 'same', 'callee', 'keep', 'scale', 'down')}({number()})",
            lambda: f"{self.choose('pick', 'mix', 'mix')}({number()}, {number()})",
            lambda: f"scale({number()}; by = {self.choose('k', '0.25')})",
            lambda: f"total({self.choose('a', 'd', 'view', 'm[2]', 'a[2, 3]', 'bytes')})",
            lambda: f"{self.choose('one', self.element('p'))}.move({number()})",
            lambda: f"{self.choose('thing', self.element('objects'))}.get()",
            lambda: f"pair({number()}, k)[i mod 2 + 1]",
            lambda: f"{self.choose('sign', 'sign', 'noted', 'scratch', 'tuned')}({number()})",
            lambda: f"{self.choose('leaves', 'spread', 'adding', 'min', 'max')}({number()}, {number()})",
            lambda: f"{self.choose('bit_and', 'bit_xor', 'shift_left', 'shift_right')}({number()}, {number()})",
            lambda: f"chain(i mod 6, {number()})", "popped()", lambda: f"round({number()})",
            lambda: f"{self.choose('sum', 'max')}({self.choose('a', 'd[2, 3]', 'pairs[*].v', 'stack')})",
            lambda: f"at({self.index('a')})", "shared(i mod 3)", "grow()", "fib(i mod 7)",
            lambda: f"dive(i mod 5, {self.index('a')})", lambda: f"checked({number()})",
            lambda: f"{self.choose('sqrt', 'bit_not')}({number()})",
            lambda: f"seen.get({self.key()}, {number()})", lambda: f"seen.has({self.key()})"]
        if self.functions:
            makers += [lambda: f"f{self.random.randrange(self.functions)}({number()}, {number()})"] * 4
        return self.choose(*makers)

    def number(self, depth=3):
        if depth <= 0:
            return self.choose(self.target, self.target, "i", "i", "1", "2", "7", "0.5", "-3", "1000")
        return self.choose(
            *[lambda: f"({self.number(depth - 1)} {self.choose(*'++--**/')} {self.number(depth - 1)})"] * 5,
            lambda: f"({self.number(depth - 1)} mod {self.choose('7', '256', '1000', 'k', '-5')})",
            lambda: f"({self.choose('round_down', '')}({self.number(depth - 1)} / {self.choose('2', '3')}) mod 50)",
            lambda: f"{self.choose('round_down', 'round_up')}({self.number(depth - 1)} / {self.choose(*'27ki', '-3')})",
            lambda: f"({self.number(depth - 1)})^{self.choose('2', '0.5', '3')}",
            lambda: f"{self.choose('abs', 'round_down', 'round_up', 'sin')}({self.number(depth - 1)})",
            lambda: self.choose("top(a)", "top(view)", "size(s)", 'find(s, "a")', "top(set)", "random()",
                                "(9223372036854775807 - 40 + i)"),
            lambda: self.call(depth), lambda: self.call(depth), lambda: self.number(0), lambda: self.number(0))

    def text(self):
        return self.choose("s", "t", '"beta"', lambda: self.element("words"), "extract(s, 1, i mod 4)", "same(t)",
                           '"a"', '""', "extract(s, i mod 10 + 1, i mod 10 + 1)", "extract(t, 1, 1)",
                           "spare.name", 'cat("a", i mod 3)', "uppercase(t)", "trim(s)")

    def record(self):
        return self.choose("spare", lambda: self.element("flat"))

    def condition(self):
        return self.choose(
            *[lambda: f"{self.number(1)} {self.choose('<', '<=', '>', '>=', '==', '/=')} {self.number(1)}"] * 3,
            lambda: f"i mod {self.random.randint(2, 9)} == 1",
            lambda: f"({self.condition()}) {self.choose('and', 'or', 'xor')} {self.choose('', 'not ')}i mod 3 == 0",
            lambda: f"{self.text()} {self.choose('==', '/=')} {self.text()}",
            lambda: self.choose("d == copy", "a[1, 2] /= m[1][2, 3]", "m[1] == m2[2]", "stack[*] == a[*]"),
            lambda: f"{self.choose('loose', 'cursor.next', 'number')} ==@ {self.choose('*', 'k', 'head', 'a[2]')}")

    def upheaval(self):
        return self.choose(
            "a[+1] = 5", "a[^top(a) + 40]", "delete a[1]", "d[+top(d) + 1] = i", "d[+1]", "p[+1]", "delete p[1]",
            "m[*][+2]", "m[^5]", "remove k, k := 2.5", "remove z, z := 4", "remove x", "k =@ n", "number =@ *",
            "number =@ a[2]", "number =@ y", "n =@ a[3]", "x =@ y", "x =@ d[1]", "callee =@ same", "callee =@ down",
            "remove twice, twice :: { code, return args[1] / 4 }", "thing =@ objects[2]", "thing =@ one",
            "thing =@ p[2]", "twice.extra := 1", "down.k := 9", "thing.get.k := 0.25", "one.move.v := 3.0",
            "objects[1] :: Derived", "objects[+1] :: Base", "clip(down)", "set[+2]", "remove set[1]",
            "a[top(a) + 2] :: double", "a =@ d", "remove one.u, one.u := 0.5", "SpringCleaning()", "true := 2",
            "view[*] =@ d[1, 2]", "wide = 2^63", "narrow =@ *", "head.next =@ head", "loose =@ stack[1]",
            "loose =@ pairs[top(pairs)]", "two.extra := 1", "remove two.u, two.u := 0.5", "copy[^6]", "m2[*][^3]",
            "boxes[*].cells[^3]", "stack =@ a", "remove scratch.row", "leaves.g.rung =@ k", "three =@ two",
            "scale.params.k := 5", "callee =@ sign", "slots[^1]", "pairs[1].w := 2",
            "spare.extra := 1", "remove spare.v, spare.v := 1", "spare =@ flat[2]", "spare.u =@ k", "flat[+1]",
            "delete flat[1]", "fib.fib :=@ same", "dive.k := 0.5", "max :: { code, return 4 }", "sqrt :=@ twice",
            "remove checked, checked :: { code, return 0.5 }", 'compile("code, return 7"), transform(R_string)',
            "callee :: { code, return 1 }", "k := 11", "Flat :: Flat : { w := 2 }")

    def bulk(self):
        """A sentence on several elements or fields at once, or one that changes how many there are."""
        return self.choose(
            "stack[+top(stack) + 1] = i", "stack[+top(stack) + 1] = i", "delete stack[top(stack)]", "stack[^i mod 5]",
            "stack[+i mod 2 + 1] = 3, delete stack[1]", "stack[top(stack)] = popped()", "stack[*] = a[1, i mod 4]",
            "stack[*] = stack[2, top(stack)]", "stack[*] = grow()", "copy = d", "copy[*] = whole()", "m2 = m",
            "copy[2, 4] = d[i mod 3 + 1, i mod 3 + 3]", "a[2, 4] = a[1, 3]", "m2[i mod 3 + 1][*] = m[2]",
            lambda: f"{self.choose('copy[*]', 'bytes[2, 5]', 'pairs[*].u', 'm2[2][*]')} = {self.number(1)}",
            lambda: f"words[*] = {self.text()}", lambda: f"letters[*] =! {self.text()}", "t =! letters",
            lambda: f"small =! {self.text()}", "t =! small", lambda: f"print_string(t, t, {self.text()}), t = same(s)",
            lambda: f"two = {self.choose('three', self.element('pairs'), 'boxes[1].inner', 'pair(i, x)')}",
            lambda: f"{self.element('pairs')} = {{ {self.number(1)}, {self.number(1)} }}",
            lambda: f"{self.element('boxes')} = {self.element('boxes')}", "kept := two, three = kept",
            "pairs[1, 2] = pairs[2, 3]", "pairs[+top(pairs) + 1] = two, delete pairs[i mod 2 * (top(pairs) - 1) + 1]",
            "boxes[^i mod 2 + 3]", lambda: f"{{ n, y }} = {self.choose('two', 'pair(i, sign(x))')}",
            lambda: f"{self.element('slots')} =@ {self.choose('*', 'k', 'y', 'a[2]', 'same(i + 1)')}",
            lambda: f"(slots[i mod 2 + 1] =@ *) :: {self.choose('slong', 'double')}",
            "objects[+top(objects) + 1] :: Derived, delete objects[1]", "cursor.next =@ *, cursor.next :: Node",
            "if cursor.next ==@ *, cursor.next :: Node, endif, cursor =@ cursor.next", "loose =@ *, loose @:: Box",
            "loose =@ pair(k, x)", "callee =@ twice, if i mod 2 == 0, callee =@ sign, endif")

    def sentence(self, depth=2):
        return self.choose(
            *[lambda: f"{self.target()} = {self.number()}"] * 4,
            lambda: f"{self.target()} = (that + {self.number(2)}) mod 1000",
            lambda: f"{{ {self.target()}, {self.target()} }} = {{ {self.number(1)}, {self.number(1)} }}",
            lambda: f"{self.choose('t', self.element('words'))} = {self.text()}",
            lambda: f"print_string(t, {self.text()}, i mod 9), t = extract(t, 1, size(t) mod 7)",
            lambda: f"bump({self.choose(self.target, lambda: self.number(1))})",
            lambda: self.call(2), self.bulk, self.bulk, self.bulk, self.bulk,
            lambda: f"{self.record()} = {self.choose(self.record, lambda: f'{{ {self.number(1)}, y, t }}')}",
            lambda: self.choose(f"seen.set({self.key()}, {self.number(1)})", f"seen.erase({self.key()})"),
            lambda: f"if {self.condition()}, {self.target()} = {self.number(0)}, endif",
            lambda: f"local{self.random.randrange(3)} := {self.number(2)} / 2",
            lambda: f"loose =@ {self.choose('*', self.target, lambda: self.call(1), 'head', 'p[2]')}",
            lambda: f"{self.element('p')}.link =@ {self.choose('*', 'k', 'head')}",
            lambda: self.choose("a[*] = i", "d[1, 2] = a[2, 3]", "m[1] = m[2]", "d[*] = d[*]",
                                "a[^top(a) + 1], a[^top(a) - 1]", "{ x, small } = pair(i, y)",
                                "a[+top(a) + 1] = i, delete a[top(a)]",
                                "(cursor =@ *) :: Node, cursor.u = i, cursor.next =@ head.next, head.next =@ cursor",
                                "if cursor.next /=@ *, cursor =@ cursor.next, endif",
                                "thing =@ objects[i mod top(objects) + 1]"),
            lambda: f"if i == {self.random.randint(5, self.passes)}, {self.upheaval()}, endif",
            lambda: self.compound(depth), lambda: self.compound(depth))

    def body(self, depth, most=3):
        return "\n".join(self.sentence(depth) for _ in range(self.random.randint(1, most)))

    def compound(self, depth):
        if depth == 0:
            return f"n = {self.number(1)}"
        counter = f"c{depth}"
        return self.choose(
            lambda: f"if {self.condition()}\n{self.body(depth - 1)}\nendif",
            lambda: f"if {self.condition()}\n{self.body(depth - 1)}\nelse\n{self.body(depth - 1)}\nendif",
            lambda: f"for ({counter} :: slong) in [1, 3]\n{self.body(depth - 1)}\n"
                    f"if {self.condition()}, {self.choose('break', 'continue')}, endif\nendf",
            lambda: f"j = (that * 3 + trap({self.body(depth - 1)})) mod 1009")

    def function(self):
        self.in_function = True
        text = (f"f{self.functions} :: {{ own :: {self.choose('slong', 'double')}\ncode\nfresh := args[2] / 3\n"
                f"{self.body(1, 2)}\nif {self.condition()}, return {self.number(1)}, endif\n"
                f"return {self.number(2)}\n}}")
        self.in_function = False
        self.functions += 1
        return text

    def script(self, passes):
        self.passes = passes
        parts = [PRELUDE] + [self.function() for _ in range(self.random.randint(0, 2))]
        for _ in range(3):
            loop = f"while i < {passes}\ni = i + 1\n{self.body(2, 4)}\nendw"
            # An error ends the loop; it is entered again, so that its code meets what is left.
            note = "j = (that * 7 + R_error_code + R_error_index + i) mod 1009"
            parts.append(f"i = 0\nwhile trap({loop}) /= passed\n{note}\nendw")
            parts.append(f'print(j, " ", trap({DUMP}), "\\n")')
        return "\n".join(parts) + "\n"
