"""The programs that the pages list are the files under examples/, and those do what they say."""

import re
import subprocess
import unittest

from harness import BINARY, ROOT, TIMEOUT


class Embedding(unittest.TestCase):
    def test_examples(self):
        for machine, page in [("beast", "beast-api.md"), ("myst", "myst.md")]:
            source = (ROOT / "examples" / machine / "embed.cpp").read_text()
            self.assertIn(source, (ROOT / "docs" / page).read_text())
            printed = subprocess.check_output(BINARY.parent / "tests" / f"embed_{machine}", text=True, timeout=TIMEOUT)
            self.assertEqual(printed, re.search(r"  // (\d+\n)}\n$", source)[1])

    def test_a_fitness_function(self):
        printed = subprocess.check_output(BINARY.parent / "tests/embed_evolve", text=True, timeout=TIMEOUT)
        self.assertRegex(printed, r"^0 wrong\n(.|\n)*padded = ")

    def test_listings_are_the_files_that_other_tests_run(self):
        for source, page in [("embedding/host.c", "embedding.md"), ("embedding/host.cpp", "embedding.md"),
                             ("network/train.zoo", "tutorial.md"), ("evolve/embed.cpp", "evolve.md")]:
            self.assertIn((ROOT / "examples" / source).read_text(), (ROOT / "docs" / page).read_text())


if __name__ == "__main__":
    unittest.main()
