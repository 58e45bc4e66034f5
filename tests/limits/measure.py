"""Prints how soon the hostile programs end, and how much memory they take, as the table in docs/limits.md.

    PYTHONPATH=tests python3 tests/limits/measure.py
"""

import sys
import tempfile
from itertools import groupby

from hostile import MEGABYTE, MEMORY_LIMIT, PROGRAMS, SECONDS, own_size, run


def main(folder):
    own = own_size(folder)
    print(f"The process's own size is {own / MEGABYTE:.1f} MB.\n")
    print("| Kind | Programs | Runs | Latest end | Most memory |\n|---|--:|--:|--:|--:|")
    for kind, group in groupby(PROGRAMS, lambda program: program.kind):
        programs = list(group)
        runs = [(program, run(program, engine, folder)) for program in programs for engine in program.engines]
        for program, ending in runs:
            if ending.status != program.status or program.message not in ending.messages:
                print(f"{program.name} has ended wrongly: {ending.messages[:200]}", file=sys.stderr)
        latest, ending = max(runs, key=lambda row: row[1].seconds)
        largest, peak = max(((program, ending.peak_bytes) for program, ending in runs), key=lambda row: row[1])
        time, memory = f"{ending.seconds - SECONDS:.2f} s after the limit", ""
        if latest.is_capped:
            time = f"{ending.seconds:.2f} s after the start"
            memory = f"{(peak - own) / MEMORY_LIMIT:.2f} × the limit ({largest.name})"
        print(f"| {kind} | {len(programs)} | {len(runs)} | {time} ({latest.name}) | {memory} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
