"""A search for order 4 in 7 stages with SciPy: Levenberg-Marquardt, then SLSQP.

Unknowns, bounds and objective are those of `ierk design`. Derivatives are complex steps, all in one
batch.
"""

from functools import lru_cache, reduce
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr
from scipy.optimize import least_squares, minimize

from .trees import trees

Vector = NDArray[np.float64]

ORDER, SIZE = 4, 6
MARGIN, LARGEST_ABSCISSA, LARGEST_ENTRY = 1e-3, 2, 4
LOWER = np.tril_indices(SIZE)
ONES = np.tril(np.ones((SIZE, SIZE)))
DIFFERENCES = np.linalg.inv(ONES)
DOUBLED = 2 * ONES - np.eye(SIZE)


def objective(constant: Any, slope: Any, error_norm: Any) -> Any:
    return 0.5 * (constant - 1) * np.sign(np.real(constant) - 1) + slope + 2 * error_norm


def distinct_trees() -> tuple[list[tuple[int, tuple[int, ...]]], Vector, Vector, int]:
    """The trees left when leaves lose their colour, their 1/γ and Σ 1/σ², and how many are conditions."""
    shapes: dict[tuple[int, tuple[int, ...]], int] = {}
    merged: list[int] = []
    facts: list[list[float]] = []
    for tree in trees(ORDER + 1):
        shape = (tree.colour * bool(tree.children), tuple(sorted(merged[k] for k in tree.children)))
        merged.append(shapes.setdefault(shape, len(shapes)))
        if merged[-1] == len(facts):
            facts.append([tree.order, 1 / tree.density, 0])
        facts[merged[-1]][2] += tree.symmetry**-2
    orders, exact, weights = np.array(facts).T
    return list(shapes), exact, weights, int((orders <= ORDER).sum())


SHAPES, EXACT, WEIGHTS, CONDITIONS = distinct_trees()


RESIDUALS, ROOM = slice(0, CONDITIONS), slice(CONDITIONS, -1)


def examine(points: NDArray[Any]) -> NDArray[Any]:
    """For each point: the residuals, the room left in each bound, and the objective."""
    count = len(points)
    factors = np.zeros((count, 2, SIZE, SIZE), points.dtype)
    factors[:, :, *LOWER] = points.reshape(count, 2, -1)
    d = DOUBLED * (factors @ factors.mT + MARGIN * np.eye(SIZE))
    a = np.zeros((2, count, SIZE + 1, SIZE + 1), points.dtype)
    a[1, :, 1:, :-1] = a_e = ONES @ np.linalg.inv(d[:, 0])
    a[0, :, 1:, 1:] = a_e @ (d[:, 1] + DOUBLED / 2) @ DIFFERENCES
    c = a[1].sum(axis=2)
    a[0, :, :, 0] = c - a[0].sum(axis=2)
    values = [c[:, :, None]]
    for colour, children in SHAPES[1:]:
        values.append(a[colour] @ reduce(mul, (values[child] for child in children)))
    residuals = np.array(values)[:, :, -1, 0].T - EXACT
    error_norm = np.sqrt(residuals[:, CONDITIONS:] ** 2 @ WEIGHTS[CONDITIONS:])
    constant, slope = d.trace(axis1=2, axis2=3).T / SIZE
    entries = np.hstack([a[0][:, *np.tril_indices(SIZE + 1)], a_e[:, *LOWER]])
    room = [c[:, 1:-1], LARGEST_ABSCISSA - c[:, 1:-1], LARGEST_ENTRY**2 - entries**2]
    return np.column_stack([residuals[:, RESIDUALS], *room, objective(constant, slope, error_norm)])


# SLSQP asks for the objective and for each kind of constraint in turn.
@lru_cache(maxsize=1)
def values(point: bytes) -> Any:
    return examine(np.frombuffer(point)[None])[0]


@lru_cache(maxsize=1)
def jacobian(point: bytes) -> Any:
    x = np.frombuffer(point)
    return np.ascontiguousarray(examine(x + 1e-30j * np.eye(len(x))).imag.T * 1e30)


def outputs(rows: slice | int | NDArray[np.intp]) -> dict[str, Any]:
    return {"fun": lambda x: values(x.tobytes())[rows], "jac": lambda x: jacobian(x.tobytes())[rows]}


def solve(start: Vector) -> Any:
    """MINPACK's Levenberg-Marquardt refuses fewer equations than unknowns; this variant takes them."""
    return least_squares(x0=start, method="trf", max_nfev=300, **outputs(RESIDUALS))


def optimised_start(seed: int) -> float | None:
    """The objective that one random start ends at, if it ends at a method."""
    start = np.random.default_rng(seed).normal(0, 0.3, (2, len(LOWER[0])))
    start[:, LOWER[0] == LOWER[1]] += [[1.2], [0.6]]
    solved = solve(start.ravel())
    if abs(solved.fun).max() > 1e-6:
        return None
    # The conditions are dependent at a solution, where SLSQP stalls: it gets an independent set of them.
    triangle, pivots = qr(solved.jac.T, mode="r", pivoting=True)
    independent = pivots[abs(triangle.diagonal()) > 1e-5]
    constraints = [{"type": "eq", **outputs(independent)}, {"type": "ineq", **outputs(ROOM)}]
    options = {"maxiter": 500}
    best = minimize(x0=solved.x, method="SLSQP", constraints=constraints, options=options, **outputs(-1))
    # A run that hits the iteration limit is slightly off the conditions, and still counts.
    found = values(solve(best.x).x.tobytes())
    return float(found[-1]) if abs(found[RESIDUALS]).max() < 1e-6 and found[ROOM].min() > -0.05 else None
