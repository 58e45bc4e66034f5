"""scripts/install-packages, with stand-ins for the system's package tools."""

import os
import subprocess
import unittest

from harness import ROOT, TIMEOUT, CommandTest


class InstallPackages(CommandTest):
    def install(self, purpose, absent):
        stand_ins = {
            "dpkg-query": f'for name; do case " {absent} " in *" $name "*) ;; *) echo "<$name installed>";; esac; done',
            "apt-get": 'echo "apt-get $*"',
            "sudo": 'exec "$@"',
        }
        for name, script in stand_ins.items():
            self.write(name, f"#!/bin/sh\n{script}\n")
            (self.folder / name).chmod(0o755)
        environment = os.environ | {"PATH": f"{self.folder}:{os.environ['PATH']}"}
        result = subprocess.run([ROOT / "scripts/install-packages", purpose], env=environment, capture_output=True,
                                text=True, timeout=TIMEOUT, check=True)
        self.assertEqual(result.stdout, "")
        return result.stderr

    def test_says_nothing_when_all_is_there(self):
        self.assertEqual(self.install("build", absent="luajit"), "")

    def test_installs_only_what_is_missing_and_needed(self):
        messages = self.install("build", absent="g++ ninja-build luajit")
        self.assertIn("Installing missing packages: g++ ninja-build\n", messages)
        self.assertIn("install --no-install-recommends g++ ninja-build\n", messages)


if __name__ == "__main__":
    unittest.main()
