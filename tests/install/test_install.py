"""Installs the build outside the checkout, and uses it in every way that docs/installing.md describes."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import BINARY, ROOT

FOLDER = tempfile.TemporaryDirectory(prefix="menagerie-install-")
SCRATCH = Path(FOLDER.name)
PREFIX = SCRATCH / "prefix"
EXAMPLES = PREFIX / "share/doc/menagerie/examples"
OUTPUTS = {"c_host": "stored 42\nerror in argument: twice() takes an integer\n",
           "cpp_host": "75 45\nthe limit of 100000 steps was reached\n"}
for machine in ("beast", "myst"):
    OUTPUTS[f"{machine}_client"] = re.search(r"// (\d+\n)}\n$", (ROOT / f"examples/{machine}/embed.cpp").read_text())[1]


def run(*command, cwd=SCRATCH, **variables):
    result = subprocess.run(command, cwd=cwd, env=os.environ | variables, capture_output=True, text=True)
    if result.returncode != 0:
        raise AssertionError(f"{command} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def setUpModule():
    unittest.addModuleCleanup(FOLDER.cleanup)
    run("cmake", "--install", BINARY.parent, "--prefix", SCRATCH / "first")
    (SCRATCH / "first").rename(PREFIX)
    shutil.copytree(ROOT / "tests/install/client", SCRATCH / "client")


class ClientTest(unittest.TestCase):
    def check_clients(self, languages, option):
        build = tempfile.mkdtemp(dir=SCRATCH)
        run("cmake", "-GNinja", "-S", "client", "-B", build, f"-DEXAMPLES={EXAMPLES}",
            f"-DLANGUAGES={languages}", option)
        run("cmake", "--build", build, "--parallel", str(os.cpu_count()))
        for name in OUTPUTS if "CXX" in languages else ["c_host"]:
            self.assertEqual(run(f"{build}/{name}"), OUTPUTS[name])


class Installed(ClientTest):
    def test_both_names_run_a_script(self):
        for name in ("menagerie", "yazoo"):
            self.assertEqual(run(PREFIX / "bin" / name, EXAMPLES / "dgemm.zoo"), "58 64\n139 154\n")

    def test_find_package(self):
        self.check_clients("C;CXX", f"-DCMAKE_PREFIX_PATH={PREFIX}")
        self.check_clients("C", f"-DCMAKE_PREFIX_PATH={PREFIX}")

    def test_pkg_config(self):
        flags = run("pkg-config", "--cflags", "--libs", "menagerie", PKG_CONFIG_PATH=f"{PREFIX}/lib/pkgconfig").split()
        run("cc", EXAMPLES / "embedding/host.c", "-o", "by_pkg_config", *flags)
        self.assertEqual(run("./by_pkg_config"), OUTPUTS["c_host"])

    def test_debian_package(self):
        run("cpack", "--config", BINARY.parent / "CPackConfig.cmake", "-B", "deb")
        [package] = (SCRATCH / "deb").glob("menagerie_*.deb")
        self.assertIn("libc6", run("dpkg-deb", "--field", package, "Depends"))
        run("dpkg-deb", "--extract", package, "root")
        self.assertEqual(run("root/usr/bin/yazoo", "-e", "print(6 * 7)"), "42")
        self.assertTrue((SCRATCH / "root/usr/include/userfn.h").exists())

    def test_manual_page_has_every_option_of_run(self):
        page = (PREFIX / "share/man/man1/yazoo.1").read_text().replace("\\-", "-")
        options = re.findall(r"^  (?:-.,)?(--[-a-z]+)", run(BINARY, "run", "--help"), flags=re.M)
        self.assertIn("--plugin", options)
        self.assertEqual([option for option in options if option not in page], [])

    def test_completion(self):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); ' \
                 '_menagerie "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"'
        for words, expected in [("disa", "disasm"), ("--plu", "--plugin"), ("compile --str", "--strip"),
                                ("a.zoo --engine i", "interp"), ("pref", "prefix")]:
            self.assertEqual(run("bash", "-c", script, PREFIX / "share/bash-completion/completions/yazoo",
                                 PREFIX / "bin/yazoo", *words.split()), expected + "\n")

    def test_grammar(self):
        rules = json.loads((PREFIX / "share/menagerie/yazoo.tmLanguage.json").read_text())["patterns"]
        for text, scope in [("| a", "comment.line"), ("|*", "comment.block"), ('"', "string"), ("2.5e-3", "constant"),
                            ("endf", "keyword.control"), ("slong", "storage"), (":=@", "keyword.operator")]:
            first = next(rule for rule in rules if re.fullmatch(rule.get("match") or rule["begin"], text))
            self.assertTrue(first["name"].startswith(scope), text)


class Fetched(ClientTest):
    def test_fetch_content(self):
        # A repository of its own has the files as they are now, committed or not.
        repository = SCRATCH / "repository"
        shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".*", "build"))
        run("git", "init", "--initial-branch=main", cwd=repository)
        run("git", "add", ".", cwd=repository)
        run("git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "commit", "-mAll", cwd=repository)
        self.check_clients("C;CXX", f"-DREPOSITORY={repository.as_uri()}")


if __name__ == "__main__":
    unittest.main()
