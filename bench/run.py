#!/usr/bin/env python3
"""Times each program in this folder beside its twins in Lua and C, and checks every answer.

NAME.expected holds the output of NAME.zoo (or .basm or .masm), and of NAME.lua and NAME.c if they exist. To add a
program, add its files. A time is the median, over the rounds, of the processor time (user and system) of
the whole process.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parent
OUR_ENDINGS = (".zoo", ".basm", ".masm")
ENGINES = ("auto", "interp")
PEERS = ("lua5.4", "luajit", "C")

Command = list[str | Path]


@dataclass
class Measurements:
    seconds: list[float] = field(default_factory=list)
    megabytes: float = 0

    @property
    def time(self) -> float:
        return statistics.median(self.seconds)

    @property
    def spread(self) -> float:
        return (max(self.seconds) - min(self.seconds)) / self.time


Row = dict[str, Measurements]  # One program, by contender.


def find_commands(program: str, binary: Path, scratch: Path) -> dict[str, Command]:
    """How each contender runs the program. The C twin is compiled on the way."""
    commands: dict[str, Command] = {}
    for ending in OUR_ENDINGS:
        if (source := FOLDER / f"{program}{ending}").exists():
            commands |= {engine: [binary, source, "--engine", engine] for engine in ENGINES}
    if (source := FOLDER / f"{program}.lua").exists():
        commands |= {lua: [lua, source] for lua in ("lua5.4", "luajit")}
    if (source := FOLDER / f"{program}.c").exists():
        subprocess.run(["gcc", "-O2", source, "-o", scratch / program, "-lm"], check=True)
        commands["C"] = [scratch / program]
    return commands


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: Command, expected: bytes | None, scratch: Path, into: Measurements) -> None:
    # A child of this process would start with Python's own peak memory; a child of GNU time does not.
    report = scratch / "kilobytes"
    before = children_seconds()
    result = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", report, *command], stdout=subprocess.PIPE, cwd=scratch)
    into.seconds.append(children_seconds() - before)
    if result.returncode != 0 or expected not in (None, result.stdout):
        sys.exit(f"Wrong answer from {' '.join(map(str, command))} (status {result.returncode}):\n"
                 f"{result.stdout.decode(errors='replace')}")
    into.megabytes = max(into.megabytes, int(report.read_text()) / 1024)


def run_program(program: str, binary: Path, contenders: list[str], rounds: int) -> Row:
    expected = (FOLDER / f"{program}.expected").read_bytes()
    with tempfile.TemporaryDirectory() as scratch:
        commands = find_commands(program, binary, Path(scratch))
        row = {name: Measurements() for name in contenders if name in commands}
        # The contenders take turns, so that a busy moment does not fall on one of them alone.
        for _ in range(rounds):
            for name, measurements in row.items():
                measure(commands[name], expected, Path(scratch), measurements)
    return row


def print_table(title: str, columns: list[str], rows: dict[str, dict[str, str]]) -> None:
    width = max(len(label) for label in [title, *rows])
    print(f"\n{title:{width}}" + "".join(f"{column:>15}" for column in columns))
    for label, cells in rows.items():
        print(f"{label:{width}}" + "".join(f"{cells.get(column, '-'):>15}" for column in columns))


def print_results(results: dict[str, Row], contenders: list[str]) -> None:
    def print_measured(title: str, show: Callable[[Measurements], str]) -> None:
        cells = {program: {name: show(row[name]) for name in row} for program, row in results.items()}
        print_table(title, contenders, cells)

    print_measured("Seconds (spread)", lambda measured: f"{measured.time:.3f} ({measured.spread:3.0%})")
    print_measured("Peak memory, MB", lambda measured: f"{measured.megabytes:.1f}")

    ratios = {
        f"{engine}/{peer}": {program: row[engine].time / row[peer].time
                             for program, row in results.items() if engine in row and peer in row}
        for engine in ENGINES for peer in PEERS
    }
    ratios = {pair: values for pair, values in ratios.items() if values}
    table = {program: {pair: f"{values[program]:.2f}" for pair, values in ratios.items() if program in values}
             for program in results}
    in_yazoo = {pair: [ratio for program, ratio in values.items() if (FOLDER / f"{program}.zoo").exists()]
                for pair, values in ratios.items()}
    table["Yazoo, geometric mean"] = {pair: f"{statistics.geometric_mean(values):.2f}"
                                      for pair, values in in_yazoo.items() if values}
    if ratios:
        print_table("Ratio of times", list(ratios), table)


def describe_machine(binary: Path) -> str:
    def first_words(*command: str | Path) -> str:
        return " ".join(subprocess.check_output(command, text=True).split()[:2])

    lines = Path("/proc/cpuinfo").read_text().splitlines()
    processor = next((line.partition(": ")[2] for line in lines if line.startswith("model name")), os.uname().machine)
    versions = [first_words(binary, "--version"), first_words("lua5.4", "-v"), first_words("luajit", "-v"),
                f"gcc {first_words('gcc', '-dumpfullversion')} -O2"]
    return f"{processor}, {os.cpu_count()} cores\n{', '.join(versions)}"


def find_binary(chosen: Path | None) -> Path:
    """Also installs what measuring needs."""
    subprocess.run([ROOT / "scripts/install-packages", "bench"], check=True)
    if not chosen:
        subprocess.run([ROOT / "run", "--version"], stdout=subprocess.DEVNULL, check=True)
    return (chosen or ROOT / "build/release/menagerie").resolve()


def main() -> None:
    known = sorted(path.stem for path in FOLDER.glob("*.expected"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs="*", metavar="NAME", help=f"default: all of {', '.join(known)}")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each program by each contender (default: 3)")
    parser.add_argument("--skip", action="append", default=[], choices=ENGINES + PEERS, help="leave a contender out")
    parser.add_argument("--binary", type=Path, help="default: the release build, brought up to date")
    options = parser.parse_args()
    if unknown := set(options.programs) - set(known):
        parser.error(f"no such program: {', '.join(sorted(unknown))}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")

    binary = find_binary(options.binary)
    print(describe_machine(binary), flush=True)

    contenders = [name for name in ENGINES + PEERS if name not in options.skip]
    results = {}
    for program in options.programs or known:
        print(f"Timing {program}", file=sys.stderr)
        results[program] = run_program(program, binary, contenders, options.rounds)
    print_results(results, contenders)


if __name__ == "__main__":
    main()
