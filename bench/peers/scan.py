"""A scan with NumPy: the pivots of both symmetric parts in floats, for a block of points at a time."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy

from .ranges import symmetric_parts

# The arrays of one block stay in the processor's cache.
BLOCK = 16_000

Triangles = Callable[..., list[list[list[Any]]]]


def compiled(tableau: dict[str, Any], names: Sequence[str]) -> Triangles:
    """The lower triangles as a function of the parameters. A constant entry stays one number."""
    triangles = [
        [[sympy.factor(s[i, j]) for j in range(i + 1)] for i in range(s.rows)] for s in symmetric_parts(tableau)
    ]
    flat = [entry for triangle in triangles for row in triangle for entry in row]
    evaluate = sympy.lambdify(sympy.symbols(names), flat, "numpy", cse=True)

    def at(*values: Any) -> list[list[list[Any]]]:
        found = iter(evaluate(*values))
        return [[[next(found) for _ in row] for row in triangle] for triangle in triangles]

    return at


def is_definite(rows: list[list[Any]]) -> Any:
    definite = np.True_
    for k, pivot_row in enumerate(rows):
        definite = definite & (pivot_row[k] > 0)
        for i in range(k + 1, len(rows)):
            factor = rows[i][k] / pivot_row[k]
            for j in range(k + 1, i + 1):
                rows[i][j] = rows[i][j] - factor * rows[j][k]
    return definite


def count_stable(triangles: Triangles, grids: Sequence[tuple[float, float, int]]) -> int:
    """The axes are broadcast, so what depends on the first alone is computed once for each of its values."""
    first, *others = np.ix_(*(np.linspace(*grid) for grid in grids))
    rows, count = BLOCK // int(np.prod([axis.size for axis in others])), 0
    with np.errstate(all="ignore"):
        for start in range(0, len(first), rows):
            d_e, d_ei = triangles(first[start : start + rows], *others)
            count += int(np.count_nonzero(is_definite(d_e) & is_definite(d_ei)))
    return count
