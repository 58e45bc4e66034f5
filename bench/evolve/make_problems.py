#!/usr/bin/env python3
"""Writes further problems for solve.py into a folder: 200 training cases and 1,000 test cases of each."""

import argparse
import itertools
import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

Draw = random.Random


def vector(draw: Draw, least: int, most: int, shortest: int = 0, longest: int = 20) -> list[int]:
    return [draw.randint(least, most) for _ in range(draw.randint(shortest, longest))]


def small_or_up_to(draw: Draw, most: int) -> list[int]:
    return [draw.randint(1, draw.choice([100, most]))]


def with_common_factor(draw: Draw) -> list[int]:
    factor = draw.choice([1, draw.randint(1, 30), draw.randint(1, 1000)])
    return [factor * draw.randint(1, 1000), factor * draw.randint(1, 1000)]


def going_below_zero(draw: Draw) -> list[list[int]]:
    while min(itertools.accumulate(steps := vector(draw, -100, 100, 1))) >= 0:
        pass
    return [steps]


def with_one_pair(draw: Draw) -> list[Any]:
    while True:
        items = vector(draw, -10000, 10000, 2)
        target = sum(draw.sample(items, 2))
        if sum(a + b == target for a, b in itertools.combinations(items, 2)) == 1:
            return [items, target]


def nearly_sorted(draw: Draw) -> list[list[int]]:
    items = vector(draw, -50, 50, 0, 8)
    if draw.random() < 0.7:
        items.sort()
    if items and draw.random() < 0.3:
        items[draw.randrange(len(items))] = draw.randint(-50, 50)
    return [items]


def equally_long(draw: Draw) -> list[list[int]]:
    first = vector(draw, -100, 100)
    return [first, [draw.randint(-100, 100) for _ in first]]


def fibonacci(count: int) -> int:
    return round(((1 + 5**0.5) / 2) ** count / 5**0.5)


def digits_backwards(number: int) -> str:
    *lower, highest = reversed(str(abs(number)))
    return "\n".join([*lower, "-" * (number < 0) + highest])


# For each, how to draw the inputs, and the output for them; a tuple is several outputs.
PROBLEMS: dict[str, tuple[Callable[[Draw], list[Any]], Callable[..., Any]]] = {
    "basement": (going_below_zero, lambda v: [total < 0 for total in itertools.accumulate(v)].index(True)),
    "coin-sums": (lambda d: small_or_up_to(d, 10000), lambda n: (n % 5, n % 25 % 10 // 5, n % 25 // 10, n // 25)),
    "count-in-range": (lambda d: [vector(d, -100, 100), d.randint(-80, 0), d.randint(0, 80)],
                       lambda v, low, high: sum(low <= x <= high for x in v)),
    "digit-sum": (lambda d: [d.randint(0, 10 ** d.randint(1, 9))], lambda n: sum(map(int, str(n)))),
    "digits": (lambda d: [d.choice([1, -1]) * d.randint(0, 10 ** d.randint(1, 9))], digits_backwards),
    "dot-product": (equally_long, lambda a, b: sum(x * y for x, y in zip(a, b))),
    "even-squares": (lambda d: small_or_up_to(d, 9999),
                     lambda n: "\n".join(str(i * i) for i in range(2, 100, 2) if i * i < n)),
    "fibonacci": (lambda d: [d.randint(0, 40)], fibonacci),
    "find-pair": (with_one_pair, lambda v, t: next(p for p in itertools.combinations(v, 2) if sum(p) == t)),
    "fizz-buzz": (lambda d: small_or_up_to(d, 10**6), lambda n: "Fizz" * (n % 3 == 0) + "Buzz" * (n % 5 == 0) or n),
    "fuel-cost": (lambda d: [vector(d, 6, 100000, 1)], lambda v: sum(x // 3 - 2 for x in v)),
    "gcd": (with_common_factor, math.gcd),
    "index-of-largest": (lambda d: [vector(d, -100, 100, 1)], lambda v: v.index(max(v))),
    "is-prime": (lambda d: [d.randint(2, 500)], lambda n: all(n % divisor for divisor in range(2, n))),
    "is-sorted": (nearly_sorted, lambda v: v == sorted(v)),
    "keep-evens": (lambda d: [vector(d, -100, 100)], lambda v: [x for x in v if x % 2 == 0]),
    "leaders": (lambda d: [vector(d, 0, 1000)], lambda v: [x for i, x in enumerate(v) if x == max(v[i:])]),
    "leap-year": (lambda d: [d.choice([d.randint(1, 3000), 4 * d.randint(1, 700), 100 * d.randint(1, 30)])],
                  lambda year: year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)),
    "luhn": (lambda d: [vector(d, 0, 9, 16, 16)], lambda v: sum(v[1::2]) + sum(2 * x - 9 * (x > 4) for x in v[::2])),
    "polynomial": (lambda d: vector(d, -50, 50, 2, 2), lambda x, y: 3 * x * x - 2 * x * y + 7),
    "range": (lambda d: [vector(d, -1000, 1000, 1)], lambda v: max(v) - min(v)),
    "running-sum": (lambda d: [vector(d, -100, 100)], lambda v: list(itertools.accumulate(v))),
    "second-largest": (lambda d: [vector(d, 0, 1000, 2, 15)], lambda v: sorted(v)[-2]),
    "triangle": (lambda d: vector(d, 1, 6, 3, 3),
                 lambda *sides: ["equilateral", "isosceles", "scalene"][len(set(sides)) - 1]),
}


def cell(value: Any) -> str:
    if isinstance(value, list):
        return f"[{' '.join(map(str, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value).replace("\n", "\\n")


def write_cases(path: Path, name: str, count: int) -> None:
    draw = Draw(f"{name} {path.name}")
    draw_inputs, solve = PROBLEMS[name]
    rows = []
    for _ in range(count):
        inputs = draw_inputs(draw)
        outputs = solve(*inputs)
        rows.append([*map(cell, inputs), *map(cell, outputs if isinstance(outputs, tuple) else [outputs])])
    header = [f"input{number}" for number in range(1, len(inputs) + 1)]
    header += [f"output{number}" for number in range(1, len(rows[0]) - len(inputs) + 1)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(",".join(row) + "\n" for row in [header, *rows]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for problem in PROBLEMS:
        write_cases(folder / problem / "train.csv", problem, 200)
        write_cases(folder / problem / "test.csv", problem, 1000)
