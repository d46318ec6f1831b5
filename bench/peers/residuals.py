"""The largest residual of each order in python-flint's 256-bit balls, subtrees memoised."""

from fractions import Fraction
from typing import Any

from flint import arb, arb_mat, ctx, fmpq

from .tableau import PARTS, entries
from .trees import Tree

ctx.prec = 256


def largest_residuals(tableau: dict[str, Any], trees: list[Tree]) -> list[float]:
    parts = []
    for part in PARTS:
        a, b = entries(tableau, part)
        *rows, weights = [[fmpq(*Fraction(x).as_integer_ratio()) for x in row] for row in [*a, b]]
        parts.append((arb_mat(rows), arb_mat([weights])))
    stages, highest = len(b), trees[-1].order
    largest = [0.0] * highest
    as_child: list[list[Any]] = []
    products: dict[tuple[int, ...], list[Any]] = {(): [arb(1)] * stages}
    for tree in trees:
        # The two colours of a root follow each other and share this product.
        if tree.colour == 0:
            if tree.children:
                others, last = products[tree.children[:-1]], as_child[tree.children[-1]]
                products[tree.children] = [x * y for x, y in zip(others, last, strict=True)]
            column = arb_mat(stages, 1, products[tree.children])
        matrix, weight_row = parts[tree.colour]
        residual = abs(float((weight_row * column)[0, 0] - fmpq(1, tree.density)))
        largest[tree.order - 1] = max(largest[tree.order - 1], residual)
        if tree.order < highest:
            as_child.append((matrix * column).entries())
    return largest
