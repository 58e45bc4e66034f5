#!/usr/bin/env python3
"""Times calls between scripts and C, and start-up, beside Lua 5.4 and LuaJIT, and checks every answer.

It installs the build into a scratch folder and builds the hosts against that. A time is the median, over the rounds,
of the processor time (user and system) of the whole process, divided by the number of calls.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parent.parent
LAUNCHES = 200


def build_hosts(build: Path) -> None:
    subprocess.run(["cmake", "--install", build, "--prefix", "."], check=True, stdout=subprocess.DEVNULL)
    os.environ["PKG_CONFIG_PATH"] = str(Path("lib/pkgconfig").resolve())
    for name, source in [("menagerie", "yazoo_host.c"), ("lua5.4", "lua_host.c"), ("luajit", "lua_host.c")]:
        flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", name], text=True).split()
        subprocess.run(["gcc", "-O2", FOLDER / source, "-o", f"{name}_host", *flags], check=True)
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "-Iinclude", FOLDER / "routines.c", "-o", "routines.so"],
                   check=True)


def list_cases(calls: int) -> dict[str, list[str]]:
    def yazoo(setup: str, step: str) -> list[str]:
        return ["./menagerie_host", "0", f"{setup}\nt := 0.0, for (i :: slong) in [1, {calls}], {step}, endf, return t"]

    def lua(host: str, setup: str) -> list[str]:
        return [f"./{host}_host", "0", f"{setup} local t = 0.0 for i = 1, {calls} do t = f(t, 1.0) end return t"]

    def with_array(length: int) -> list[str]:
        return yazoo(f'f :: extern("./routines.so", "double first(const double *)"), a[{length}] :: double, a[1] = 1',
                     "t = that + f(a)")

    return {
        "Script to C: Lua 5.4, C API": lua("lua5.4", "local f = defined"),
        "Script to C: LuaJIT, C API": lua("luajit", "local f = defined"),
        "Script to C: LuaJIT, FFI": lua("luajit", 'local ffi = require "ffi" ffi.cdef "double add(double, double);" '
                                                  'library = ffi.load "./routines.so" local f = library.add'),
        "Script to C: `extern`": yazoo('f :: extern("./routines.so", "double add(double, double)")', "t = f(t, 1.0)"),
        "Script to C: `yazooDeclare`": yazoo("", "t = declared(t, 1.0)"),
        "Script to C: `yazooDefine`": yazoo("", "t = defined(t, 1.0)"),
        "Script to C: `call`": yazoo('load_plugin("routines.so"), one := 1.0', "call(1, t, one)"),
        "Array of 1 to `extern`": with_array(1),
        "Array of 10,000,000 to `extern`": with_array(10_000_000),
        "C to script: Lua 5.4": ["./lua5.4_host", str(calls)],
        "C to script: LuaJIT": ["./luajit_host", str(calls)],
        "C to script: `yazooCall`": ["./menagerie_host", str(calls)],
    }


def seconds_of(command: list[str], expected: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.check_output(command, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if printed != expected:
        sys.exit(f"Wrong answer from {command}: {printed}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def time_all(cases: dict[str, list[str]], expected: str, rounds: int) -> dict[str, float]:
    times = [{name: seconds_of(command, expected) for name, command in cases.items()} for _ in range(rounds)]
    return {name: statistics.median(one[name] for one in times) for name in cases}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build/release", help="a finished build")
    parser.add_argument("--calls", type=int, default=5_000_000)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    build = options.build.resolve()
    subprocess.run([ROOT / "scripts/install-packages", "bench"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        build_hosts(build)
        print("| Call | ns |\n|---|--:|")
        for name, seconds in time_all(list_cases(options.calls), f"{options.calls}\n", options.rounds).items():
            print(f"| {name} | {seconds / options.calls * 1e9:.1f} |")
        ours, lua = time_all({name: [name, "-e", ""] for name in ("bin/menagerie", "lua5.4")}, "", LAUNCHES).values()
        print(f"\nStart-up: {ours * 1e3:.2f} ms, against {lua * 1e3:.2f} ms for lua5.4: {ours / lua:.1f}x")


if __name__ == "__main__":
    main()
