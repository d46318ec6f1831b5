"""The stable range of a family with SymPy."""

from itertools import pairwise
from typing import Any

import sympy
from sympy.core.cache import clear_cache

from .tableau import PARTS, entries


def symmetric_parts(tableau: dict[str, Any]) -> list[Any]:
    """Twice the symmetric parts of D_E and D_EI."""
    implicit, explicit = (sympy.Matrix(sympy.sympify(entries(tableau, part)[0])) for part in PARTS)
    size = implicit.rows - 1
    ones = sympy.ones(size).lower_triangular()
    inverse = explicit[1:, :size].inv()
    matrices = inverse * ones, inverse * implicit[1:, 1:] * ones - ones + sympy.eye(size) / 2
    return [(d + d.T).expand() for d in matrices]


def stable_intervals(tableau: dict[str, Any], name: str) -> list[tuple[float, float]]:
    """The bounded intervals on which all leading minors are positive."""
    clear_cache()  # Otherwise a repeated run looks up its answers.
    t = sympy.Symbol(name)
    minors = [
        sympy.Poly(s[:k, :k].det(method="domain-ge"), t) for s in symmetric_parts(tableau) for k in range(1, s.rows + 1)
    ]
    isolated = sympy.intervals([p for p in minors if p.degree() > 0], eps=sympy.Rational(1, 10**15))
    roots = [(low + high) / 2 for (low, high), _ in isolated]
    gaps = [(a, b) for a, b in pairwise(roots) if all(p.eval((a + b) / 2) > 0 for p in minors)]
    return [(float(a), float(b)) for a, b in gaps]
