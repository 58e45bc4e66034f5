#!/usr/bin/env python3
"""Times the programs in this folder, which change shape on every pass, under `auto` and under `interp`.

A time is the least, over the rounds, of the processor time (user and system) of the whole process. The two engines
must give the same answer.
"""

import argparse
import re
import resource
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def run(binary: Path, program: Path, engine: str) -> tuple[float, str, str]:
    """The seconds, the output and the statistics of one run."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run([binary, program, "--engine", engine, "--stats"], capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if result.returncode != 0:
        sys.exit(f"{program.name} failed under {engine}:\n{result.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, result.stdout, result.stderr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=FOLDER.parent.parent / "build/release/menagerie")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    print("| Program | `auto`, seconds | `auto` / `interp` | Most generated code, KB |\n|---|--:|--:|--:|")
    for program in sorted(FOLDER.glob("*.zoo")):
        rounds = [[run(options.binary, program, engine) for engine in ("auto", "interp")]
                  for _ in range(options.rounds)]
        auto, interp = (min(runs) for runs in zip(*rounds))
        if auto[1] != interp[1]:
            sys.exit(f"The engines disagree on {program.name}: {auto[1]!r} and {interp[1]!r}")
        code = re.findall(r"peak bytes of generated code: (\d+)", auto[2])[0]
        print(f"| `{program.stem}` | {auto[0]:.2f} | {auto[0] / interp[0]:.2f} | {int(code) // 1024} |", flush=True)


if __name__ == "__main__":
    main()
