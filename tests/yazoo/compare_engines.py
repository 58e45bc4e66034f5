"""Compares the three engines on many random scripts, and keeps each script on which they differ.

    PYTHONPATH=tests python3 tests/yazoo/compare_engines.py --scripts 20000
"""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from harness import ROOT
from test_engines_agree import find_difference


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scripts", type=int, default=2000)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()

    seeds = range(options.first, options.first + options.scripts)
    failures = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        for seed, difference in zip(seeds, pool.map(find_difference, seeds)):
            if difference:
                failures += 1
                path = ROOT / f"build/differs-{seed}.zoo"
                path.write_text(difference.script)
                print(f"{path}: {difference}\n", flush=True)
    times = os.times()
    print(f"The engines differ on {failures} of {len(seeds)} scripts, "
          f"which took {(times.children_user + times.children_system) / 60:.1f} minutes of processor time.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
