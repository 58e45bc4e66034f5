"""Runs the examples in the README and in every page under docs/. Each page has one scratch folder, in which
`examples` is the project's folder of that name. What happens to a fenced block depends on its label:

    yazoo, basm, masm   It is run as example.zoo (and so on), and must succeed without a message.
    output              It follows such a program, and holds all that it prints, its messages included.
    yazoo file=NAME     It is only saved as NAME, for later blocks to use. Any label may have file=.
    console             Each line that starts with "$ " is run by the shell, and must print the lines below it.

Other blocks are left alone. In expected text, "..." stands for anything, and white space at line ends is ignored.
"""

import os
import re
import subprocess
import sys
import unittest
from dataclasses import dataclass

from harness import BINARY, ENGINES, ROOT, TIMEOUT, CommandTest, menagerie

ENDINGS = {"yazoo": ".zoo", "basm": ".basm", "masm": ".masm"}


@dataclass
class Block:
    line: int
    label: str
    file: str | None
    text: str


def read_blocks(page):
    text = page.read_text()
    return [Block(text.count("\n", 0, found.start()) + 1, *found.groups())
            for found in re.finditer(r"^```(\S*)(?: file=(\S+))?\n(.*?)^```$", text, flags=re.M | re.S)]


def trimmed(text):
    return "\n".join(line.rstrip() for line in text.rstrip().splitlines())


class Page(CommandTest):
    maxDiff = None

    def __init__(self, path):
        super().__init__("check_blocks")
        self.path = path

    def __str__(self):
        return str(self.path.relative_to(ROOT))

    def check_blocks(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        blocks = read_blocks(self.path)
        for previous, block, following in zip([None, *blocks], blocks, [*blocks[1:], None]):
            with self.subTest(line=block.line):
                if block.file:
                    self.write(block.file, block.text)
                elif block.label in ENDINGS:
                    self.check_program(block, following.text if following and following.label == "output" else None)
                elif block.label == "console":
                    self.check_console(block)
                elif block.label == "output":
                    self.assertTrue(previous and previous.label in ENDINGS and not previous.file, "no program above")

    def check_program(self, block, expected):
        name = "example" + ENDINGS[block.label]
        self.write(name, block.text)
        for engine in ENGINES:
            if expected is None:
                self.expect(name, "--engine", engine)
            else:
                self.compare(menagerie(name, "--engine", engine, cwd=self.folder, stderr=subprocess.STDOUT), expected)

    def check_console(self, block):
        environment = os.environ | {"PATH": f"{BINARY.parent}:{os.environ['PATH']}", "CPATH": str(ROOT / "include")}
        for entry in re.split(r"^\$ ", block.text, flags=re.M)[1:]:
            command, _, expected = entry.partition("\n")
            self.compare(subprocess.run(command, shell=True, cwd=self.folder, env=environment, timeout=TIMEOUT,
                                        input=b"", stdout=subprocess.PIPE, stderr=subprocess.STDOUT), expected)

    def compare(self, result, expected):
        printed = trimmed(result.stdout.decode(errors="replace"))
        if not re.fullmatch(".*".join(map(re.escape, trimmed(expected).split("..."))), printed, flags=re.S):
            self.assertEqual(printed + "\n", trimmed(expected) + "\n")


if __name__ == "__main__":
    pages = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
    outcome = unittest.TextTestRunner().run(unittest.TestSuite(map(Page, pages)))
    sys.exit(0 if pages and outcome.wasSuccessful() else 1)
