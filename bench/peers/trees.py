"""Two-coloured rooted trees, each built from earlier ones."""

from collections import Counter
from collections.abc import Iterator
from math import factorial, prod
from typing import NamedTuple


class Tree(NamedTuple):
    order: int
    colour: int
    children: tuple[int, ...]
    density: int
    symmetry: int


def trees(highest: int) -> list[Tree]:
    """All trees with at most `highest` nodes, by order. Children are indices into the list."""
    found: list[Tree] = []

    def forests(nodes: int, first: int) -> Iterator[tuple[int, ...]]:
        if nodes == 0:
            yield ()
        for index in range(first, len(found)):
            if found[index].order > nodes:
                return
            yield from ((index, *rest) for rest in forests(nodes - found[index].order, index))

    for order in range(1, highest + 1):
        for children in list(forests(order - 1, 0)):
            density = order * prod(found[child].density for child in children)
            symmetry = prod(factorial(n) * found[k].symmetry ** n for k, n in Counter(children).items())
            found += [Tree(order, colour, children, density, symmetry) for colour in (0, 1)]
    return found
