"""Runs every script in cases/*.cases on each engine. A case is written like this:

    === its-name
    the script
    --- out
    what it prints, up to white space at the end
    --- error 8

The last line is optional, and may also say "compile error N" or "warning N". Without it there must be no message.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from harness import ENGINES, menagerie

FOLDER = Path(__file__).parent / "cases"
# With a collection at every safe point, these would take minutes or hours.
LARGE = ("scale-", "handwritten-every-define-flag", "library-cat-appends", "library-walks-a-long",
         "library-hash-map-grows")
STATUS = {"": 0, "warning": 0, "compile error": 65, "error": 70}


@dataclass
class Case:
    name: str
    script: str = ""
    output: str = ""
    severity: str = ""
    code: str = ""


def read_cases(path):
    cases = []
    in_output = False
    for line in re.findall(r"[^\n]*\n|[^\n]+", path.read_bytes().decode()):
        if line.startswith("=== "):
            cases.append(Case(line[4:].strip()))
            in_output = False
        elif not cases:
            continue
        elif line.rstrip() == "--- out":
            in_output = True
        elif ending := re.fullmatch(r"--- (error|compile error|warning) (\d+)\s*", line):
            cases[-1].severity, cases[-1].code = ending.groups()
        elif in_output:
            cases[-1].output += line
        else:
            cases[-1].script += line
    return cases


def find_fault(case, engine):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.zoo").write_bytes(case.script.encode())
        try:
            result = menagerie("case.zoo", "--engine", engine, cwd=folder)
        except subprocess.TimeoutExpired:
            return "it did not finish"
    output, messages = (stream.decode(errors="replace").rstrip() for stream in (result.stdout, result.stderr))
    messages_fit = f": {case.severity} {case.code}:" in messages if case.severity else not messages
    if messages_fit and result.returncode == STATUS[case.severity] and output == case.output.rstrip():
        return None
    return (f"expected {case.output.rstrip()!r} {case.severity} {case.code}\n"
            f"     got {output!r} and status {result.returncode}\n{messages}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*", help="run only the cases that have one of these in their name")
    parser.add_argument("--engine", action="append", choices=ENGINES)
    parser.add_argument("--collect", action="store_true",
                        help="collect at every safe point, and leave out the large cases")
    options = parser.parse_args()

    cases = [case for path in sorted(FOLDER.glob("*.cases")) for case in read_cases(path)
             if any(word in case.name for word in options.words or [""])]
    if options.collect:
        os.environ["MENAGERIE_STRESS_COLLECTOR"] = "1"
        cases = [case for case in cases if not case.name.startswith(LARGE)]
    runs = list(product(cases, options.engine or ENGINES))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = [(run, fault) for run, fault in zip(runs, pool.map(lambda run: find_fault(*run), runs)) if fault]
    for (case, engine), fault in faults:
        print(f"{case.name} on {engine}:\n{fault}\n")
    print(f"{len(runs) - len(faults)} of {len(runs)} runs passed")
    return 0 if runs and not faults else 1


if __name__ == "__main__":
    sys.exit(main())
