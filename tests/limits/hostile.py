"""Programs that would take all time, memory or stack, with the limit that must end each."""

import re
import struct
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from harness import BINARY, ENGINES, TIMEOUT

MEGABYTE = 1 << 20
MEMORY_LIMIT = 64 * MEGABYTE
SECONDS = 0.3
MILLION = 1_000_000


@dataclass
class Hostile:
    kind: str
    name: str
    ending: str
    contents: str | bytes
    options: tuple
    status: int
    message: str

    @property
    def is_capped(self):
        return self.options[0].startswith("--max-memory")

    @property
    def engines(self):
        """Only one for those that spend their time outside the engines."""
        return ("auto",) if self.kind in ("Long operation", "A million nested", "Huge program") else ENGINES


def words(*numbers):
    return struct.pack(f"<{len(numbers)}q", *numbers)


def timed(kind, name, contents, ending="zoo"):
    return Hostile(kind, name, ending, contents, (f"--timeout={SECONDS}",), 75, "the time limit was reached")


def capped(kind, name, contents, ending="zoo", status=75, message=f"limit of {MEMORY_LIMIT} bytes"):
    return Hostile(kind, name, ending, contents, (f"--max-memory={MEMORY_LIMIT}",), status, message)


def loop(*row):
    return timed("Endless loop", *row)


def operation(name, script):
    """The script is repeated, so that it is stopped however fast the machine is."""
    setting, _, work = script.rpartition("\n")
    return timed("Long operation", name, f"{setting}\nwhile 0 == 0, {work}, endw")


def recursion(name, script):
    return capped("Endless recursion", name, script, status=70, message="error 44")


def bomb(*row):
    return capped("Memory bomb", *row)


def nesting(name, contents, ending="zoo"):
    """An assembler takes in a whole line first, and meets the memory limit doing so."""
    refusal = () if ending.endswith("asm") else (65, "nested")
    return capped("A million nested", name, contents, ending, *refusal)


def large(*row):
    return capped("Huge program", *row)


def text(name, doublings, start="a"):
    return f'{name} := "{start}", for (i :: slong) in [1, {doublings}], {name} = cat({name}, {name}), endf\n'


def tree(leaf):
    """A composite of a few bytes that holds `leaf` 2^40 times."""
    return f"t0 :: {{ {leaf} }}\n" + "".join(f"t{n + 1} :: {{ t{n}, t{n} }}\n" for n in range(40))


PROGRAMS = [
    loop("empty", "while 0 == 0, endw"),
    loop("trapped", "while 0 == 0, trap(while 0 == 0, trap(do, until 0 == 1), endw), endw"),
    loop("calls", "f :: { code, if args[1] > 0, f(args[1] - 1), f(args[1] - 1), endif }, f(5000), f(5000)"),
    loop("constructors", "T :: { trap(a :: this), trap(remove a), trap(b :: this), trap(remove b) }"),
    loop("bytecode", words(7, -1, 0), "hob"),
    loop("BEAST", "x: jmp x", "basm"),
    loop("Myst", "jump 0", "masm"),
    loop("BEAST from Yazoo", 'trap(run_beast("x: jmp x"))'),
    loop("Myst from Yazoo", 'trap(run_myst("jump 0"))'),

    operation("fill", "a[2000000000] :: ubyte\na[*] = 1"),
    operation("convert", "a[1000000000] :: ubyte, b[1000000000] :: sbyte\nb[*] = a[*]"),
    operation("copy", "a[2000000000] :: b[2000000000] :: ubyte\nb[*] = a[*]"),
    operation("compare", "a[2000000000] :: ubyte, b[2000000000] :: sbyte\nif a == b, endif"),
    operation("fill strings", 'a[5000000] :: string\na[*] = "a"'),
    operation("construct", "n := 0\n(a ::@ *)[1000000000] @:: { n = 1, remove x :: ubyte }"),
    operation("sum", "a[2000000000] :: ubyte\nsum(a)"),
    operation("max", "a[2000000000] :: ubyte\nmax(a)"),
    operation("sort", "a[50000000] :: ubyte\nsort(a)"),
    operation("join", "a[100000000] :: ubyte\njoin(a)"),
    operation("print_string", "a[1000000000] :: ubyte\ns :: string, print_string(s, a)"),
    operation("print empty blocks", "a[2000000000] :: block 0\nprint(a, a, a)"),
    operation("read_string", text("s", 24, "x ") + "a[2^24] :: double\ntrap(read_string(s, a))"),
    operation("find backwards", text("s", 22) + 'p := cat(extract(s, 1, 2^21), "b")\nfind(s, p, -1)'),
    operation("uppercase", text("s", 26, "é") + "uppercase(s)"),
    operation("split", text("s", 26) + 'split(s, "")'),
    operation("compile", text("s", 22, "a = b(1), ") + "compile(s)"),
    operation("assemble_myst", text("s", 23, "push 1\\n") + "assemble_myst(s)"),
    operation("assemble_beast", text("s", 23, "nop\\n") + "assemble_beast(s)"),
    operation("disassemble_beast", text("s", 24, "\\00") + "disassemble_beast(s)"),
    operation("size of a tree", tree("1") + "size(t40)"),
    operation("compare trees", tree("1") + "if t40 == t40, endif"),
    operation("sprint a tree", tree("") + "sprint(t40)"),

    recursion("calls", "f :: { code, return f() + 1 }, f()"),
    recursion("fresh objects", "f :: { code, return (g :: this)() }, f()"),
    recursion("constructors", "f :: { g :: this }"),
    recursion("constructors in a file", 'save("deep.zoo", "f :: { g :: this }"), run("deep.zoo")'),
    recursion("through the library", "f :: { code, do_in(root; f()) }, f()"),
    recursion("large frames", "f :: { code, f(), f(" + "1, " * 2000 + ") }, f()"),

    bomb("one array", "a[100000000] :: double"),
    bomb("growing array", "a[0] :: double, while 0 == 0, a[+top(a) + 1] = 1, endw"),
    bomb("growing string", 's := "x", while 0 == 0, print_string(s, s, s), endw'),
    bomb("linked list", "Node :: { next :: * }, head :: fresh :: *\n"
         "while 0 == 0, (fresh =@ *) :: Node, fresh.next =@ head, head =@ fresh, endw"),
    bomb("members", "o :: { }, while 0 == 0, o[top(o) + 1] := 1, endw"),
    bomb("hash map", "m :: hash_map, i := 0, while 0 == 0, i = that + 1, m.set(cat(i), i), endw"),
    bomb("scripts", 'all[0] #:: *, while 0 == 0, compile("code, return 1"), transform(R_string)\n'
         "all[+1] =@ (f ::@ *) @:: R_composite, endw"),
    bomb("print_string", tree('"some text"') + "s :: string, print_string(s, t40)"),
    bomb("many arguments", text("s", 24) + "t :: string, print_string(t" + ", s" * 100 + ")"),
    bomb("cat", tree('"some text"') + "cat(t40)"),
    bomb("replace", text("s", 20) + 'replace(s, "a", s)'),
    bomb("split", text("s", 24) + 'split(s, "")'),
    bomb("sort", "a[30000000] :: ubyte, sort(a)"),
    bomb("sort of strings", "a[2000000] :: string, sort(a)"),
    bomb("compile", text("s", 20, "a = b(1), ") + "compile(s)"),
    bomb("transform", text("s", 22, "\\1B" + "\\00" * 7) + 'transform(cat(s, "' + "\\00" * 8 + '"))'),
    bomb("assemble_myst", text("s", 22, "push 1\\n") + "run_myst(s)"),
    bomb("assemble_beast", text("s", 22, "nop\\n") + "run_beast(s)"),
    bomb("disassemble_myst", text("s", 24, "\\00") + "disassemble_myst(s)"),
    bomb("disassemble_beast", text("s", 24, "\\00") + "disassemble_beast(s)"),
    bomb("read_table", text("s", 22, "1,2\\n") + 'save("t.csv", s), s = "", read_table("t.csv")'),
    bomb("one wide row", text("s", 23, "1,") + 'save("t.csv", s), s = "", read_table("t.csv")'),
    bomb("write_table", 'a[2000000] :: ubyte, write_table("t.csv"' + ', "a", a' * 20 + ")"),
    bomb("BEAST variables", ".memory 2000000000\n.var many[10000000]", "basm"),
    bomb("BEAST outputs", ".output many[2000000000]", "basm"),
    bomb("BEAST strings", '.strings 99999999999\n.var i\nx: string i, "text"\nadd i, 1\njmp x', "basm"),
    bomb("Myst stack", "push 1\njump 0", "masm"),
    bomb("Myst string", 'push "a"\ndup\nadd\njump 1', "masm"),
    bomb("Myst nest", "push 1\nbuildarray 1\njump 1", "masm"),

    nesting("braces", "{" * MILLION + "}" * MILLION),
    nesting("parentheses", "x := " + "(" * MILLION + "1" + ")" * MILLION),
    nesting("calls", "f(" * MILLION + ")" * MILLION),
    nesting("signs", "x := " + "- " * MILLION + "x"),
    nesting("braces in bytecode", words(53) * MILLION + words(0) * (MILLION + 1), "hob"),
    nesting("parentheses in BEAST", "exit " + "(" * MILLION + "1" + ")" * MILLION, "basm"),
    nesting("braces in Myst", "push " + "{" * MILLION, "masm"),

    large("Yazoo", "a = b(1)\n" * MILLION),
    large("Yazoo lines", "\n" * 30 * MILLION),
    large("Yazoo bytecode", words(27) * 4 * MILLION + words(0), "hob"),
    large("BEAST", "nop\n" * 5 * MILLION, "basm"),
    large("Myst", "nop\n" * 5 * MILLION, "masm"),
    large("Myst bytecode", bytes(20 * MILLION), "mtc"),
]


@dataclass
class Ending:
    status: int
    messages: str
    seconds: float
    peak_bytes: int


def own_size(folder):
    return run(loop("nothing", ""), "auto", folder).peak_bytes


def run(program, engine, folder):
    path = Path(folder, "program." + program.ending)
    path.write_bytes(program.contents if isinstance(program.contents, bytes) else program.contents.encode())
    start = time.monotonic()
    result = subprocess.run([BINARY, path.name, f"--engine={engine}", "--stats", *program.options], cwd=folder,
                            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                            timeout=TIMEOUT)
    seconds = time.monotonic() - start
    messages = result.stderr.decode(errors="replace")
    peak = re.search(r"^peak memory: +([\d.]+) MB", messages, re.MULTILINE)
    return Ending(result.returncode, messages, seconds, int(float(peak[1]) * MEGABYTE) if peak else 0)
