"""Times ierk as a whole process beside Python peers, whose start-up and imports are left out."""

import sys
from collections.abc import Callable
from math import isclose
from statistics import median
from typing import NamedTuple

from harness import Ierk, arguments, duration, header, row, timed
from peers import coarsening, design, order, ranges, residuals

PEER_BUDGET = 3.0
STARTS = 16


class Result(NamedTuple):
    ours: float
    theirs: float
    agree: bool
    answer: str


def compare_residuals(ierk: Ierk) -> Result:
    line, tableau = "check ark548l2sa --max-order 8", ierk.tableau("ark548l2sa")
    seconds, expected = timed(lambda: residuals.largest_residuals(tableau, 8), PEER_BUDGET)
    found = ierk.json(line)["order"]["max_residual"]
    agree = all(isclose(a, b, rel_tol=1e-6) for a, b in zip(found, expected, strict=True))
    return Result(ierk.time(line), seconds, agree, f"8 residuals, the last {found[-1]:.4g}")


def compare_order(ierk: Ierk) -> Result:
    tableau = order.prince_dormand()
    line = f"check {ierk.write('prince-dormand.json', tableau)}"
    seconds, expected = timed(lambda: order.order(tableau), PEER_BUDGET)
    found = ierk.json(line)["order"]["attained"]
    return Result(ierk.time(line), seconds, found == expected, f"order {found}")


def compare_range(ierk: Ierk) -> Result:
    line, tableau = "range ierk3-1", ierk.tableau("ierk3-1")
    seconds, intervals = timed(lambda: ranges.stable_intervals(tableau, "a55"), PEER_BUDGET)
    found = [piece[end]["value"] for piece in ierk.json(line)["intervals"] for end in ("lower", "upper")]
    expected = [end for piece in intervals for end in piece]
    agree = all(isclose(a, b, rel_tol=1e-13) for a, b in zip(found, expected, strict=True))
    return Result(ierk.time(line), seconds, agree, " to ".join(f"{end:.6f}" for end in found))


def compare_scan(ierk: Ierk) -> Result:
    line, parts = "scan ierk3-1 --grid a55=0:2:1000000", ranges.affine_parts(ierk.tableau("ierk3-1"), "a55")
    seconds, expected = timed(lambda: ranges.count_stable(parts, 0, 2, 10**6), PEER_BUDGET)
    found = ierk.json(line)["admissible"]
    return Result(ierk.time(line), seconds, found == expected, f"{found} stable")


def compare_simulate(ierk: Ierk) -> Result:
    line = "simulate ierk3-2 --problem coarsening --tau 0.01"
    matrices = coarsening.float_matrices(ierk.tableau("ierk3-2"))
    seconds, expected = timed(lambda: coarsening.energies(matrices, 0.01, 2, 15000), PEER_BUDGET)
    found = ierk.json(line)["runs"][0]["energy"]
    gap = max(abs(a - b) for a, b in zip(found, expected, strict=True))
    return Result(ierk.time(line), seconds, gap < 1e-6, f"energies within {gap:.0e}")


def compare_design(ierk: Ierk) -> Result:
    """Both run the same number of starts, and the time is shared among those that end at a method."""
    line = f"design --order 4 --stages 7 --seed 1 --starts {STARTS}"
    seconds, outcomes = timed(lambda: [design.optimised_start(seed) for seed in range(STARTS)], 0)
    values = [value for value in outcomes if value is not None]
    found = ierk.json(line)
    best = found["best"]["objective"]
    answer = (
        f"best of {STARTS}: {best:.3f} against {min(values):.3f} (the peer's median {median(values):.3f})"
    )
    return Result(ierk.time(line) / found["converged"], seconds / len(values), best <= min(values), answer)


ROWS: dict[str, tuple[str, str, int, Callable[[Ierk], Result]]] = {
    "residuals": ("residuals up to order 8, ARK5(4)8L[2]SA", "python-flint", 10, compare_residuals),
    "order": ("order of Prince-Dormand 8(7)", "NodePy", 100, compare_order),
    "range": ("range of IERK3-1", "SymPy", 20, compare_range),
    "scan": ("scan of IERK3-1, 10⁶ points", "NumPy", 10, compare_scan),
    "simulate": ("coarsening, IERK3-2, τ = 0.01", "NumPy", 15, compare_simulate),
    "design": ("one optimised start, order 4, 7 stages", "SciPy", 30, compare_design),
}


def main() -> int:
    """Fails when an answer differs. A missed target only shows in the table."""
    ierk, names = arguments(__doc__, ROWS)
    header("Work", "ierk", "Peer", "Ratio", "Target", "Answer")
    all_agree = True
    for name in names:
        work, peer, target, compare = ROWS[name]
        ours, theirs, agree, answer = compare(ierk)
        goal = f"{target}×" + ("" if theirs / ours >= target else ", missed")
        verdict = answer if agree else f"DIFFERS: {answer}"
        row(work, duration(ours), f"{peer}, {duration(theirs)}", f"{theirs / ours:.1f}×", goal, verdict)
        all_agree &= agree
    print(f"\n`ierk --version` alone takes {duration(ierk.time('--version'))}.")
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
