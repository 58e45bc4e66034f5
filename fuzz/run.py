#!/usr/bin/env python3
"""Builds the fuzz targets, runs each for some processor time, and prints what each has had so far.

Inputs, findings and a log are kept in a folder, so one run goes on where the last stopped. To repeat a finding, give
its file to the target: build/sanitizers/fuzz/fuzz_zoo build/fuzz/zoo/findings/crash-...
"""

import argparse
import json
import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

from seeds import ROOT, dictionary, write_seeds

TARGETS = sorted(path.stem for path in ROOT.glob("fuzz/targets/*.cpp"))
BUILD = ROOT / "build/sanitizers"
LONGEST_INPUT = {"hob": 16384, "prototype": 512, "beast": 1024, "mtc": 1024}
USUAL_LONGEST_INPUT = 2048
# A target starts again after a finding, but would keep meeting one that is easy to reach.
MOST_FINDINGS = 5


@dataclass
class Stretch:
    """One process of one target; a line of the log."""

    target: str
    seconds: float
    executions: int
    edges: int
    failed: bool


def build(targets: list[str]) -> None:
    subprocess.run([ROOT / "scripts/install-packages", "build", "test", "sanitize"], check=True)
    subprocess.run(["cmake", "--preset", "sanitizers", "--log-level=WARNING"], cwd=ROOT, check=True)
    subprocess.run(["ninja", "-C", BUILD, "menagerie", *(f"fuzz_{target}" for target in targets)], check=True)


def processor_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    user, system = fields[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def last_number(pattern: str, text: str) -> int:
    return int([0, *re.findall(pattern, text)][-1])


def run_stretch(target: str, programs: Path, folder: Path, seconds: float) -> Stretch:
    """Without seconds, the target only runs over its inputs."""
    # With as many edges as Yazoo has, the entropic schedule takes three times as long as the target.
    command = [str(programs / f"fuzz/fuzz_{target}"), "corpus", "seeds", "-dict=dictionary", "-entropic=0",
               "-artifact_prefix=findings/", "-print_final_stats=1", "-print_funcs=0", "-report_slow_units=1000",
               f"-max_len={LONGEST_INPUT.get(target, USUAL_LONGEST_INPUT)}", f"-runs={-1 if seconds else 0}"]
    output = folder / "output.txt"
    with output.open("w") as file:
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=file, stderr=file,
                                   env={"UBSAN_OPTIONS": "print_stacktrace=1", **os.environ})
    # libFuzzer's own limit is on the wall clock, which says little on a busy machine.
    while (ending := os.wait4(process.pid, os.WNOHANG))[0] == 0:
        if seconds and processor_seconds(process.pid) >= seconds:
            os.kill(process.pid, signal.SIGUSR1)
        time.sleep(0.5)
    _, process.returncode, usage = ending
    text = output.read_text(errors="replace")
    if process.returncode != 0:
        report = output.rename(folder / f"findings/report-{time.time_ns()}.txt")
        summary = re.findall(r"^(?:FINDING|SUMMARY|expected|  actual).*", text, re.MULTILINE)
        print(f"{target}: see {report}", *summary, sep="\n", file=sys.stderr)
    return Stretch(target, round(usage.ru_utime + usage.ru_stime, 1),
                   last_number(r"number_of_executed_units: (\d+)", text), last_number(r" cov: (\d+)", text),
                   process.returncode != 0)


def fuzz(target: str, programs: Path, home: Path, seconds: float) -> bool:
    """Returns whether nothing was found."""
    folder = home / target
    if not (folder / "dictionary").exists():
        write_seeds(target, programs / "menagerie", folder / "seeds")
        (folder / "dictionary").write_text(dictionary(target))
    for name in ("corpus", "findings"):
        (folder / name).mkdir(exist_ok=True)
    for findings in range(MOST_FINDINGS):
        stretch = run_stretch(target, programs, folder, seconds)
        with (home / "log.jsonl").open("a") as log:
            print(json.dumps(asdict(stretch)), file=log)
        seconds -= stretch.seconds
        if not stretch.failed or seconds <= 0:
            return findings == 0 and not stretch.failed
    return False


def print_totals(log: Path) -> None:
    stretches = [Stretch(**json.loads(line)) for line in log.read_text().splitlines()] if log.exists() else []
    print("| Target | Processor minutes | Executions | Edges reached | Stopped by a finding |\n|---|--:|--:|--:|--:|")
    for target in sorted({stretch.target for stretch in stretches}):
        own = [stretch for stretch in stretches if stretch.target == target]
        edges = [0, *(stretch.edges for stretch in own if stretch.edges)][-1]
        print(f"| `{target}` | {sum(stretch.seconds for stretch in own) / 60:.1f} "
              f"| {sum(stretch.executions for stretch in own):,} | {edges:,} "
              f"| {sum(stretch.failed for stretch in own)} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)}; all by default")
    parser.add_argument("--minutes", type=float, default=15, help="for each target (15); 0 only runs its inputs")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="targets to run at once")
    parser.add_argument("--folder", type=Path, default=ROOT / "build/fuzz", help="where all is kept (build/fuzz)")
    parser.add_argument("--built", type=Path, metavar="FOLDER", help="use the programs of this build as they are")
    parser.add_argument("--totals", action="store_true", help="only print the totals")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"there is no target {', '.join(sorted(unknown))}")

    targets = [] if options.totals else options.targets or TARGETS
    if targets and not options.built:
        build(targets)
    programs = (options.built or BUILD).resolve()
    with ThreadPoolExecutor(options.jobs) as pool:
        clean = list(pool.map(lambda target: fuzz(target, programs, options.folder, options.minutes * 60), targets))
    print_totals(options.folder / "log.jsonl")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
