"""Measures how the time and peak memory of ierk grow with its input. Needs GNU time."""

import os
import random
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from harness import Ierk, Table, duration

Cases = Iterator[tuple[str, str]]


def dense_method(stages: int, digits: int) -> dict[str, Any]:
    """A stable method of order 1 whose lower triangles are full of decimals with this many digits.

    It is a small perturbation of equal implicit-explicit Euler substeps, with the row sums kept.
    """
    draw, unit = random.Random(stages * digits), 10**digits

    def part(first: int) -> dict[str, Any]:
        rows = [["0"]]
        for i in range(1, stages):
            noise = unit // (4 * stages**2)
            others = [unit // (stages - 1) + draw.randint(-noise, noise) for _ in range(i - 1)]
            rest = i * unit // (stages - 1) - sum(others)
            row = [rest, *others]
            if first:
                shift = draw.randint(-noise, noise)
                row = [shift, rest - shift, *others]
            rows.append([f"{entry}/{unit}" for entry in row])
        return {"A": rows}

    return {"order": 1, "implicit": part(1), "explicit": part(0)}


def dense_family(stages: int) -> dict[str, Any]:
    """A family, stable near t = 0, in which every entry of D_EI's lower triangle depends on t."""
    draw, size = random.Random(stages), stages - 1

    def entry(diagonal: bool) -> tuple[Fraction, Fraction]:
        constant = Fraction(draw.randint(200, 300), 97) if diagonal else Fraction(draw.randint(-30, 30), 89)
        return constant, Fraction(draw.randint(1, 50) * draw.choice([-1, 1]), 83)

    # With A_E = I, the matrix A_I is (D_EI + E − I/2) E⁻¹: differences of neighbouring columns.
    implicit = [["0"]]
    for i in range(size):
        shifted = [(c + 1 - Fraction(j == i, 2), s) for j in range(i + 1) for c, s in [entry(j == i)]]
        padded = [(Fraction(1), Fraction(0)), *shifted, (Fraction(0), Fraction(0))]
        pairs = pairwise(padded)
        implicit.append([f"{a[0] - b[0]} + ({a[1] - b[1]})*t" for a, b in pairs])
    explicit = [["0"], *(["0"] * i + ["1"] for i in range(size))]
    return {"parameters": {"t": "0"}, "implicit": {"A": implicit}, "explicit": {"A": explicit}}


def check_stages(ierk: Ierk) -> Cases:
    for stages in (7, 16, 32, 64):
        yield f"{stages} stages, 10 digits", f"check {ierk.write('method.json', dense_method(stages, 10))}"


def check_digits(ierk: Ierk) -> Cases:
    for digits in (10, 100, 1000):
        yield f"7 stages, {digits} digits", f"check {ierk.write('method.json', dense_method(7, digits))}"


def certify_stages(ierk: Ierk) -> Cases:
    for size, method in (("5", "ars443"), ("8", "es4-8"), ("12", "es5")):
        yield f"{size} stages, `{method}`", f"certify {method}"
    yield "17 stages, 10 digits", f"certify {ierk.write('method.json', dense_method(17, 10))}"


def range_stages(ierk: Ierk) -> Cases:
    for stages in (5, 10, 15, 20):
        yield f"{stages} stages, dense", f"range {ierk.write('family.json', dense_family(stages))}"


def scan_points(_: Ierk) -> Cases:
    for points in (10**6, 10**9):
        yield f"{points:,} points", f"scan ierk3-1 --grid a55=0:2:{points}"


def scan_rows(_: Ierk) -> Cases:
    for points in (10**4, 10**5, 10**6):
        line = f"scan ierk3-1 --grid a55=0:2:{points} --format csv -o {os.devnull}"
        yield f"{points:,} points, as CSV", line


def paper_methods(_: Ierk) -> Cases:
    """The slowest of the paper's methods for each command."""
    yield "IERK4-A2", "check ierk4-a2"
    yield "IERK2-1, two parameters", "range ierk2-1"


def default_design(_: Ierk) -> Cases:
    yield "order 4, 7 stages, 64 starts, made exact", "design --order 4 --stages 7"


def simulate_sizes(_: Ierk) -> Cases:
    for steps, points in ((15_000, 256), (150_000, 256), (15_000, 2560)):
        yield f"{steps:,} steps, {points} points", f"simulate ierk3-2 --tau 150/{steps} --points {points}"


SERIES: dict[str, Callable[[Ierk], Cases]] = {
    "paper": paper_methods,
    "design": default_design,
    "stages": check_stages,
    "digits": check_digits,
    "certify": certify_stages,
    "range": range_stages,
    "scan": scan_points,
    "csv": scan_rows,
    "simulate": simulate_sizes,
}


def peak_megabytes(ierk: Ierk, line: str) -> float:
    """A child of this script would inherit its high-water mark, so a small process stands between."""
    ierk.run(line, wrapper=["time", "--format=%M", "--output=memory"])
    return int((ierk.folder / "memory").read_text().split()[-1]) * 1024 / 1e6


def fft_share(ierk: Ierk) -> str:
    ierk.run("simulate ierk3-2 --tau 0.001", wrapper=["perf", "record", "--quiet", "--output=profile"])
    command = ["perf", "report", "--stdio", "--input=profile"]
    profile = subprocess.run(command, cwd=ierk.folder, capture_output=True, encoding="utf-8").stdout
    shares = re.findall(r"^ *([\d.]+)%.*(?:rustfft|realfft|fourier)", profile, flags=re.MULTILINE)
    return f"{sum(map(float, shares)):.0f}% of perf's samples" if shares else "not measured: perf saw nothing"


def main() -> None:
    table = Table(__doc__, SERIES, "Command", "Input", "Time", "Peak memory")
    if not shutil.which("time"):
        sys.exit("the peak memory needs GNU time")
    for name in table.names:
        for size, line in SERIES[name](table.ierk):
            seconds, memory = table.ierk.time(line), peak_megabytes(table.ierk, line)
            table.row(f"`{line.split()[0]}`", size, duration(seconds), f"{memory:.0f} MB")
    if "simulate" in table.names and shutil.which("perf"):
        table.note(f"The FFT's share of `simulate` on 256 points: {fft_share(table.ierk)}.")
    table.save("growth")


if __name__ == "__main__":
    main()
