"""Times ierk as a whole process beside Python peers, whose start-up and imports are left out."""

import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from math import isclose
from statistics import median
from typing import NamedTuple

from harness import Ierk, Table, duration
from peers import certify, coarsening, design, order, ranges, residuals, scan, trees

STARTS = 16


class Result(NamedTuple):
    ours: float
    theirs: float
    agree: bool
    answer: str


def compare_residuals(ierk: Ierk) -> Result:
    line, tableau = "check ark548l2sa --max-order 8", ierk.tableau("ark548l2sa")
    forest = trees.trees(8)
    ours, theirs, expected = ierk.race(line, lambda: residuals.largest_residuals(tableau, forest))
    found = ierk.json(line)["order"]["max_residual"]
    agree = all(isclose(a, b, rel_tol=1e-6) for a, b in zip(found, expected, strict=True))
    return Result(ours, theirs, agree, f"8 residuals, the last {found[-1]:.4g}")


def compare_order(ierk: Ierk) -> Result:
    tableau = order.prince_dormand()
    line = f"check {ierk.write('prince-dormand.json', tableau)}"
    ours, theirs, expected = ierk.race(line, lambda: order.order(tableau))
    found = ierk.json(line)["order"]["attained"]
    return Result(ours, theirs, found == expected, f"order {found}")


def compare_range(ierk: Ierk) -> Result:
    line, tableau = "range ierk3-1", ierk.tableau("ierk3-1")
    ours, theirs, intervals = ierk.race(line, lambda: ranges.stable_intervals(tableau, "a55"))
    found = [piece[end]["value"] for piece in ierk.json(line)["intervals"] for end in ("lower", "upper")]
    expected = [end for piece in intervals for end in piece]
    agree = all(isclose(a, b, rel_tol=1e-13) for a, b in zip(found, expected, strict=True))
    return Result(ours, theirs, agree, " to ".join(f"{end:.6f}" for end in found))


def compare_scan(method: str, grids: dict[str, tuple[float, float, int]], ierk: Ierk) -> Result:
    line = f"scan {method}" + "".join(f" --grid {name}={a}:{b}:{count}" for name, (a, b, count) in grids.items())
    triangles = scan.compiled(ierk.tableau(method), list(grids))
    ours, theirs, expected = ierk.race(line, lambda: scan.count_stable(triangles, list(grids.values())))
    found = ierk.json(line)["admissible"]
    return Result(ours, theirs, found == expected, f"{found} stable")


def compare_certify(ierk: Ierk) -> Result:
    line, tableau = "certify ierk4-a2", ierk.tableau("ierk4-a2 --digits 30")
    ours, theirs, expected = ierk.race(line, lambda: certify.least_kappa(tableau))
    proofs = ierk.json(line)
    found, refuted = (proofs[proof]["kappa"]["value"] for proof in ("certificate", "counterexample"))
    agree = expected is not None and isclose(found, expected, rel_tol=0.002) and refuted >= 0.99 * found
    return Result(ours, theirs, agree, f"κ/ℓ = {found} against {expected}")


def compare_simulate(ierk: Ierk) -> Result:
    line = "simulate ierk3-2 --problem coarsening --tau 0.01"
    ours, theirs, expected = ierk.race(line, coarsening.compiled(ierk.tableau("ierk3-2"), 0.01, 2, 15000))
    found = ierk.json(line)["runs"][0]["energy"]
    gap = max(abs(a - b) for a, b in zip(found, expected, strict=True))
    return Result(ours, theirs, gap < 1e-6, f"energies within {gap:.0e}")


def compare_design(ierk: Ierk) -> Result:
    """Both run the same number of starts, and the time is shared among those that end at a method."""
    line = f"design --order 4 --stages 7 --seed 1 --starts {STARTS}"
    ours, theirs, outcomes = ierk.race(line, lambda: [design.optimised_start(seed) for seed in range(STARTS)])
    values = [value for value in outcomes if value is not None]
    found = ierk.json(line)
    best = found["best"]["objective"]
    answer = f"best of {STARTS}: {best:.3f} against {min(values):.3f} (the peer's median {median(values):.3f})"
    return Result(ours / found["converged"], theirs / len(values), best <= min(values), answer)


scan_line = partial(compare_scan, "ierk3-1", {"a55": (0, 2, 10**6)})
scan_plane = partial(compare_scan, "ierk2-1", {"c2": (0, 2, 1000), "a33": (0, 2, 1000)})

# The work, the peer's packages, and the comparison.
ROWS: dict[str, tuple[str, str, Callable[[Ierk], Result]]] = {
    "certify": ("least κ of IERK4-A2, with both proofs", "cvxpy Clarabel", compare_certify),
    "residuals": ("residuals up to order 8, ARK5(4)8L[2]SA", "python-flint", compare_residuals),
    "order": ("order of Prince-Dormand 8(7)", "NodePy", compare_order),
    "range": ("range of IERK3-1", "SymPy", compare_range),
    "scan": ("scan of IERK3-1, 10⁶ points", "NumPy", scan_line),
    "plane": ("scan of IERK2-1, 10³ × 10³ points", "NumPy", scan_plane),
    "simulate": ("coarsening, IERK3-2, τ = 0.01", "JAX", compare_simulate),
    "design": ("one optimised start, order 4, 7 stages", "SciPy", compare_design),
}


def main() -> int:
    """Fails when an answer differs, and then leaves the manual alone."""
    table = Table(__doc__, ROWS, "Work", "ierk", "Peer", "Peer's time", "Ratio", "Answer")
    all_agree = True
    for name in table.names:
        work, packages, compare = ROWS[name]
        ours, theirs, agree, answer = compare(table.ierk)
        peer = ", ".join(f"{package} {version(package)}" for package in packages.split())
        verdict = answer if agree else f"DIFFERS: {answer}"
        table.row(work, duration(ours), peer, duration(theirs), f"{theirs / ours:.1f}×", verdict)
        all_agree &= agree
    table.note(f"`ierk --version` alone takes {duration(table.ierk.time('--version'))}.")
    if not all_agree:
        return 1
    table.save("compare")
    return 0


if __name__ == "__main__":
    sys.exit(main())
