"""The C++ examples in the pages on BEAST and Myst are the files under examples/, and those do what they say."""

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


if __name__ == "__main__":
    unittest.main()
