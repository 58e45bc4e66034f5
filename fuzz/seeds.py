"""Gathers each target's first inputs from the project's tests, examples and docs, and its words from its reader."""

import ast
import hashlib
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("bench", "docs", "examples", "tests")
SOURCE_OF_BYTECODE = {"hob": "zoo", "beast": "basm", "mtc": "masm"}
# The files whose strings are inputs for a target,
TESTS = {
    "zoo": ["tests/yazoo/test_library.py", "tests/yazoo/check/*.cpp", "tests/yazoo/bytecode/*pp", "tests/limits/*.py"],
    "basm": ["tests/beast/*.cpp"],
    "masm": ["tests/myst/*.cpp"],
    "table": ["tests/yazoo/test_tables.py"],
    "prototype": ["tests/foreign/*.py"],
}
# and those whose strings are its vocabulary.
READERS = {
    "zoo": ["src/yazoo/syntax/vocabulary.hpp", "src/yazoo/bytecode/builtin_table.cpp", "src/yazoo/library/*.cpp",
            "src/bridge/*.cpp"],
    "basm": ["include/beast/operators.def", "src/beast/assembler.cpp", "src/beast/symbols.cpp",
             "src/beast/listing.cpp"],
    "masm": ["src/myst/opcodes.hpp", "src/myst/assembler.cpp"],
    "table": ["src/table/numbers.cpp", "src/table/reader.cpp", "src/table/records.?pp"],
    "prototype": ["src/yazoo/foreign/prototype.cpp"],
    "evolve": ["src/outline/outline.hpp", "src/evolve/checkpoint.cpp", "src/evolve/examples/example_table.cpp"],
}


def files(*patterns: str) -> list[Path]:
    return sorted(path for pattern in patterns for path in ROOT.glob(pattern))


def with_ending(ending: str) -> list[Path]:
    return files(*(f"{folder}/**/*.{ending}" for folder in FOLDERS))


def matches(pattern: str, paths: list[Path]) -> Iterator[str]:
    for path in paths:
        yield from re.findall(pattern, path.read_text(), re.DOTALL | re.MULTILINE)


def strings_in(path: Path) -> list[str]:
    """The string constants of a Python or C++ file."""
    text = path.read_text()
    if path.suffix == ".py":
        return [node.value for node in ast.walk(ast.parse(text))
                if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    found = re.findall(r"""'\\?.'|R"\(((?s:.*?))\)"|"((?:[^"\\\n]|\\.)*)\"""", text)
    return [raw or plain.replace("\\n", "\n").replace('\\"', '"') for raw, plain in found if raw or plain]


def texts(target: str) -> Iterator[str]:
    strings = [string for path in files(*TESTS.get(target, [])) for string in strings_in(path)]
    yield from matches(f"^```{'yazoo' if target == 'zoo' else target}\n(.*?)^```", with_ending("md"))
    if target == "zoo":
        yield from matches(r"^=== [^\n]*\n(.*?)^--- ", with_ending("cases"))
    elif target == "table":
        yield from (path.read_text() for path in with_ending("csv"))
    elif target == "prototype":
        strings = re.findall(r'"([^"\n]*\w\([^"\n]*)"', "\n".join(strings))
        yield from matches(r"^[a-z][^\n=]*\([^\n]*\)", with_ending("c") + files("include/*.h", "include/*/*.h"))
    elif target in ("basm", "masm"):
        # The tests write several lines on one, and BEAST's share these variables.
        prelude = ".var a, b, c\n" if target == "basm" else ""
        strings = [prelude + string.replace(";", "\n") for string in strings]
    yield from strings


def seeds(target: str, menagerie: Path) -> set[bytes]:
    found = {path.read_bytes() for path in with_ending(target) + files(f"fuzz/seeds/{target}/*")}
    found.update(text.encode(errors="replace") for text in texts(target))
    if kind := SOURCE_OF_BYTECODE.get(target):
        command = [str(menagerie), "compile", "-", f"--as={kind}", "-o", "-"]
        found.update(subprocess.run(command, input=source, capture_output=True).stdout
                     for source in seeds(kind, menagerie))
    return found


def write_seeds(target: str, menagerie: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for seed in seeds(target, menagerie):
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


def dictionary(target: str) -> str:
    """In libFuzzer's format. Of a function's usage it takes the name, and of an instruction's syntax the mnemonic."""
    strings = [string for path in files(*READERS.get(target, [])) for string in strings_in(path)]
    words = {word[0] for string in strings if (word := re.match(r"\w+\(|\S{1,24}(?=( \w,?){0,3}$)", string))}
    entries = sorted({word.encode() for word in words} | {b"\r\n", b"\xef\xbb\xbf", b"\xff\xfe", b"\xc2\xa0"})
    return "".join('"' + "".join(f"\\x{byte:02x}" for byte in entry) + '"\n' for entry in entries)
