"""The largest residual of each order with python-flint, subtrees memoised."""

from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from .tableau import PARTS, entries
from .trees import trees


def largest_residuals(tableau: dict[str, Any], highest: int) -> list[float]:
    parts = []
    for part in PARTS:
        a, b = entries(tableau, part)
        *rows, weights = [[fmpq(*Fraction(x).as_integer_ratio()) for x in row] for row in [*a, b]]
        parts.append((fmpq_mat(rows), fmpq_mat([weights])))
    stages = len(b)
    largest = [fmpq(0)] * highest
    as_child: list[list[Any]] = []
    for tree in trees(highest):
        # The two colours of a root follow each other and share this product.
        if tree.colour == 0:
            product = as_child[tree.children[0]] if tree.children else [1] * stages
            for child in tree.children[1:]:
                product = [x * y for x, y in zip(product, as_child[child], strict=True)]
            column = fmpq_mat(stages, 1, product)
        matrix, weight_row = parts[tree.colour]
        residual = abs((weight_row * column)[0, 0] - fmpq(1, tree.density))
        largest[tree.order - 1] = max(largest[tree.order - 1], residual)
        if tree.order < highest:
            as_child.append((matrix * column).entries())
    return [int(x.p) / int(x.q) for x in largest]
