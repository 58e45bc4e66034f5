"""What cannot be said of the library in a case: its reference, its surroundings and its limits."""

import os
import re
import unittest
from unittest import mock

from harness import ENGINES, ROOT, CommandTest


class Reference(CommandTest):
    def test_every_name_has_an_example_that_is_run(self):
        examples = "".join(example for page in ROOT.glob("docs/*.md") for example in re.findall(
            r"^```(?:yazoo|console|prompt)\n(.*?)^```$", page.read_text(), flags=re.M | re.S))
        names = self.expect("-e", "help()").stdout.decode().partition("The library:")[2].split()
        self.assertIn("plot", names)
        self.assertEqual(set(names) - set(re.findall(r"\w+", examples)), set())

    def test_help_knows_the_built_ins_by_their_names(self):
        overview = self.expect("-e", "help()").stdout.decode()
        names = overview.partition("The library:")[0].partition("Built in:")[2].split()
        self.assertEqual(len(set(names)), 44)
        listing = self.expect("disasm", "-e", ",".join(f"{name}()" for name in names)).stdout.decode()
        self.assertFalse([name for name in names if f"${name} " in listing])

    def test_a_misspelt_name_gets_a_hint(self):
        self.expect("-e", "x := sqtr(2)", status=70, message="did you mean 'sqrt'?")


class Surroundings(CommandTest):
    def test_environment_and_standard_error(self):
        with mock.patch.dict(os.environ, SETTING="é"):
            self.expect("-e", 'print_error(get_env("SETTING", "no"))', out="", message="é\n")

    def test_directory_paths(self):
        (self.folder / "lib").mkdir()
        script = 'DirectoryPaths[*] = { "absent", "lib" }, Save("a.zoo", "exit_with(4)"), run("a.zoo"), 1 mod 0'
        self.expect("-e", script, status=4)
        self.assertTrue((self.folder / "lib/a.zoo").exists())

    def test_compiled_scripts_have_the_library(self):
        self.expect("compile", "-e", "m :: hash_map, m.set(1, 2), printl(m.get(1))", "-o", "a.hob")
        self.expect("a.hob", out="2\n")


class Limits(CommandTest):
    def test_memory(self):
        for script in ('s := "aa", while 0 == 0, s = replace(s, "a", s), endw',
                       'a[9999] :: string, a[*] = format("%1000s", 1), write_table("t.csv", "a", a)',
                       "m :: hash_map, for (i :: slong) in [1, 1e9], m.set(i, i), endf"):
            self.expect("--max-memory", "8M", "-e", script, status=75, message="out of memory")

    def test_maps_are_collected(self):
        script = "for (i :: slong) in [1, 20000], (m ::@ *) :: hash_map, m.set(i, m), endf"
        self.expect("--max-memory", "4M", "-e", script)

    def test_other_machines_keep_to_the_limits_of_the_script(self):
        for call in ('run_beast("again: jmp again")', 'run_myst("jump 0")'):
            for engine in ENGINES:
                self.expect("--engine", engine, "--max-steps", 5000, "-e", call, status=75, message="5000 steps")
                self.expect("--engine", engine, "--timeout", 0.1, "-e", call, status=75, message="time limit")


if __name__ == "__main__":
    unittest.main()
