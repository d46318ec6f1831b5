"""Python's numbers and arrays as the text of a tableau file."""

import numbers
import sys
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np

from ._record import Number

NOT_FINITE = {"nan", "snan", "inf", "infinity"}


def entry(value: Any, place: str) -> str:
    """A float becomes the shortest decimal that reads back as it, and so counts as a rounded decimal."""
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Basic):
        return _expression(value, place, sympy)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Number):
        return value.exact
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise ValueError(f"{place}: {value!r:.60} is not a real number or a formula")
    if isinstance(value, numbers.Rational):
        return f"{value.numerator}/{value.denominator}".removesuffix("/1")
    if str(value).strip().lstrip("+-").lower() in NOT_FINITE:
        raise ValueError(f"{place}: {value} is not a finite number")
    return str(value)


def _expression(value: Any, place: str, sympy: Any) -> str:
    """Constants such as π and i are refused here, since their names would read as parameters."""
    allowed = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Rational, sympy.Float, sympy.Symbol)
    for node in sympy.preorder_traversal(value):
        if not isinstance(node, allowed):
            raise ValueError(f"{place}: {node} is not made of fractions, square roots and symbols")
        if isinstance(node, sympy.Symbol) and not str(node).isidentifier():
            raise ValueError(f"{place}: the symbol {node} needs a plain name, such as a21 or gamma")
    return str(sympy.sstr(value, full_prec=False))


def _items(values: Any, place: str) -> list[Any]:
    if hasattr(values, "__array__") and not hasattr(values, "free_symbols"):
        if np.ma.is_masked(values):
            raise ValueError(f"{place}: some entries are masked")
        values = np.asarray(values)
        if values.ndim:
            return list(values)
    elif hasattr(values, "tolist"):
        return list(values.tolist())
    elif isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set):
        return list(values)
    raise ValueError(f"{place}: expected a list or an array, not {values!r:.60}")


def vector(values: Any, place: str) -> list[str]:
    """A matrix of one row or one column serves too."""
    items = _items(values, place)
    shape = getattr(values, "shape", ())
    if len(shape) == 2 and 1 in shape:
        items = [item for row in items for item in row]
    return [entry(value, f"{place}[{j}]") for j, value in enumerate(items)]


def matrix(rows: Any, place: str) -> list[list[str]]:
    """Short rows of a list end in zeros, but an array must be square."""
    shape = tuple(getattr(rows, "shape", ()))
    if len(shape) > 1 and shape != (shape[0], shape[0]):
        raise ValueError(f"{place}: expected a square matrix, not one of shape {shape}")
    return [vector(row, f"{place}[{i}]") for i, row in enumerate(_items(rows, place))]
