#!/usr/bin/env python3
"""Shows whether time and memory grow faster than the algorithm does.

Each Yazoo program in this folder runs at two sizes, of which the larger is about ten times the work, and so do some
generated scripts that are long, wide or deep. What an empty script takes is left out of both. The exit status is 1 if
anything grew by over half as much again as it needs to.
"""

import argparse
import math
import re
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from run import ENGINES, FOLDER, Measurements, find_binary, measure, print_table

TOLERANCE = 1.5
# The least that is counted. A heap stays below a megabyte or so however little it holds.
LEAST_SECONDS = 0.005
LEAST_MEGABYTES = 2.0

Growth = Callable[[int], float]


def constant(_: int) -> float:
    return 1


def linear(size: int) -> float:
    return size


def n_log_n(size: int) -> float:
    return size * math.log(size)


@dataclass
class Subject:
    script: Callable[[int], str]
    size: int
    work: Growth = linear
    memory: Growth = linear

    def size_for(self, factor: float) -> int:
        """The size that comes nearest to `factor` times the usual work."""
        wanted = self.work(self.size) * factor
        low, high = 4, self.size
        while self.work(high) < wanted:
            high *= 2
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.work(middle) < wanted else (low, middle)
        return min(low, high, key=lambda size: abs(math.log(self.work(size) / wanted)))


# The work and the memory that a program's N stands for, unless they are linear and constant.
NEEDS: dict[str, tuple[Growth, Growth]] = {
    "binary_trees": (lambda depth: 2.0**depth * (depth // 2), lambda depth: 2.0**depth),
    "collatz_stack": (n_log_n, constant),
    "fib": (lambda size: math.pow((1 + math.sqrt(5)) / 2, size), constant),
    "mandelbrot": (lambda size: size * size, constant),
    "quicksort": (n_log_n, linear),
    "sieve": (lambda size: size * math.log(math.log(size)), linear),
    "spectral_norm": (lambda size: size * size, linear),
}


def benchmark(source: Path) -> Subject:
    first_line, _, rest = source.read_text().partition("\n")
    size = re.fullmatch(r"N := (\d+)", first_line)
    if not size:
        sys.exit(f"{source} must start with its size, as in N := 100")
    return Subject(lambda other: f"N := {other}\n{rest}", int(size[1]), *NEEDS.get(source.stem, (linear, constant)))


def long_script(lines: int) -> str:
    sentences = (f"if a > {line}, b = (that + {line}) mod 1000, else, a = that + b, endif\n" for line in range(lines))
    return "a := 1, b := 2\n" + "".join(sentences)


def many_members(members: int) -> str:
    return "".join(f"member{number} := {number}\n" for number in range(members))


def many_fields(fields: int) -> str:
    return "record :: { }\n" + "".join(f"record.field{number} :: double\n" for number in range(fields))


def growing_records(records: int) -> str:
    return ("events[*] :: { time :: double, kind :: slong, name :: string }\n"
            f'for (i :: slong) in [1, {records}], events[+i] = {{ i / 2, i mod 3, "hit" }}, endf\n')


def deep_deletions(depth: int) -> str:
    return f"""queue[8] :: slong
        spare :: {{ }}
        descend :: {{ code
            queue[+9] = args[1], delete queue[1]
            queue[+9] = args[1], delete queue[9]
            spare.mark := 1, remove spare.mark
            if args[1] > 1, descend(args[1] - 1), endif }}
        for (pass :: slong) in [1, 50], descend({depth}), endf\n"""


# These are at their usual size when they are largest.
GENERATED = {
    "long_script": Subject(long_script, 100_000),
    "many_members": Subject(many_members, 100_000),
    "many_fields": Subject(many_fields, 100_000),
    "growing_records": Subject(growing_records, 2_000_000),
    "deep_deletions": Subject(deep_deletions, 9_000),
}


def cost_of(script: str, options: argparse.Namespace) -> tuple[float, float]:
    """The least seconds over the rounds, and the megabytes."""
    measured = Measurements()
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "script.zoo")
        source.write_text(script)
        for _ in range(options.rounds):
            measure([options.binary, source, "--engine", options.engine], None, Path(scratch), measured)
    return min(measured.seconds), measured.megabytes


def compare(subject: Subject, sizes: tuple[int, int], empty: tuple[float, float],
            options: argparse.Namespace) -> dict[str, str]:
    costs = [cost_of(subject.script(size), options) for size in sizes]
    seconds = [max(cost[0] - empty[0], LEAST_SECONDS) for cost in costs]
    megabytes = [max(cost[1] - empty[1], LEAST_MEGABYTES) for cost in costs]
    time, memory = seconds[1] / seconds[0], megabytes[1] / megabytes[0]
    work, room = (growth(sizes[1]) / growth(sizes[0]) for growth in (subject.work, subject.memory))
    return {"size": str(sizes[1]), "seconds": f"{costs[1][0]:.3f}", "time grew": f"{time:.1f}",
            "work grew": f"{work:.1f}", "MB": f"{costs[1][1]:.1f}", "memory grew": f"{memory:.1f}",
            "data grew": f"{room:.1f}",
            "verdict": "ok" if time <= TOLERANCE * work and memory <= TOLERANCE * room else "OUTGROWS"}


def main() -> None:
    subjects = {source.stem: benchmark(source) for source in sorted(FOLDER.glob("*.zoo"))} | GENERATED
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs="*", metavar="NAME", help=f"default: all of {', '.join(subjects)}")
    parser.add_argument("--full", action="store_true",
                        help="compare each program's usual work with ten times that (default: with a tenth)")
    parser.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=3, help="runs at each size (default: 3)")
    parser.add_argument("--binary", type=Path, help="default: the release build, brought up to date")
    options = parser.parse_args()
    if unknown := set(options.programs) - set(subjects):
        parser.error(f"no such program: {', '.join(sorted(unknown))}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    options.binary = find_binary(options.binary)

    empty = cost_of("", options)
    rows = {}
    for name in options.programs or subjects:
        print(f"Timing {name}", file=sys.stderr)
        subject = subjects[name]
        goes_up = options.full and name not in GENERATED
        sizes = (subject.size, subject.size_for(10)) if goes_up else (subject.size_for(0.1), subject.size)
        rows[name] = compare(subject, sizes, empty, options)
    print_table("At the larger size", list(next(iter(rows.values()))), rows)
    sys.exit(any(row["verdict"] != "ok" for row in rows.values()))


if __name__ == "__main__":
    main()
