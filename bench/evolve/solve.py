#!/usr/bin/env python3
"""Runs `menagerie evolve` on each problem in a folder, with seeds from 1, and prints how often it succeeds.

A problem is a folder with train.csv and test.csv. A run succeeds if its program makes no error on either. Executions
and seconds are medians over all runs, and include the search for a plainer program after the first that fits.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
USUAL_BUDGET = 30
# Helmuth and Spector, GECCO 2015: the budget in millions of executions, and PushGP's successes in 100 runs.
PUBLISHED = {
    "smallest": (20, 81),
    "median": (20, 45),
    "mirror-image": (30, 78),
    "negative-to-zero": (60, 45),
    "last-index-of-zero": (45, 21),
    "count-odds": (60, 8),
    "sum-of-squares": (15, 6),
    "small-or-large": (30, 5),
    "grade": (60, 4),
    "for-loop-index": (30, 1),
    "vectors-summed": (45, 1),
    "collatz-numbers": (60, 0),
}


def evolve(binary: Path, problem: Path, seed: int, millions: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        result: dict[str, float] = json.loads(subprocess.check_output([
            str(binary), "evolve", str(problem / "train.csv"), "--test", str(problem / "test.csv"), "--json",
            "--seed", str(seed), "--max-executions", str(millions * 10**6), "-o", f"{scratch}/best.basm"]))
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="the problems to run; by default, all")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--budget", type=int, metavar="MILLIONS", help=f"by default as published, or {USUAL_BUDGET}")
    parser.add_argument("--binary", type=Path, default=ROOT / "build/release/menagerie")
    options = parser.parse_args()
    found = {path.parent.name for path in options.folder.glob("*/train.csv")}
    names = options.names or [name for name in PUBLISHED if name in found] + sorted(found - set(PUBLISHED))
    if missing := set(names) - found or (not names and {"*"}):
        parser.error(f"there is no {options.folder}/{min(missing)}/train.csv")

    print("| Problem | Budget, millions | Successes | Fit the training cases | PushGP, % | Executions, millions "
          "| Seconds |\n|---|--:|--:|--:|--:|--:|--:|")
    total = 0
    for name in names:
        published, rate = PUBLISHED.get(name, (USUAL_BUDGET, ""))
        millions = options.budget or published
        runs = [evolve(options.binary, options.folder / name, seed, millions) for seed in range(1, options.seeds + 1)]
        fitting = [run for run in runs if run["train_errors"] == 0]
        successes = sum(run["test_errors"] == 0 for run in fitting)
        total += successes
        executions, seconds = (statistics.median(run[key] for run in runs) for key in ("executions", "seconds"))
        print(f"| {name} | {millions} | {successes} | {len(fitting)} | {rate} | {executions / 1e6:.1f} | "
              f"{seconds:.2f} |", flush=True)
    count = len(names) * options.seeds
    print(f"\n{total} of {count} runs succeed ({total / count:.0%}).")


if __name__ == "__main__":
    main()
