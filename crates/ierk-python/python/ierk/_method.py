"""A method, from arrays or from ierk, and its coefficients."""

import json
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from . import _core
from ._call import call
from ._record import Floats
from ._spelling import entry, matrix, vector
from .results import Report

Exact = Fraction | str


@dataclass(frozen=True)
class Coefficients:
    """One part exactly: each entry is a `Fraction`, or with square roots a string that SymPy reads."""

    A: list[list[Exact]]
    b: list[Exact]
    b_embedded: list[Exact] | None
    c: list[Exact]


@dataclass(frozen=True, eq=False)
class Part:
    """One part as read-only arrays of the nearest floats. `c` holds the row sums."""

    A: Floats
    b: Floats
    b_embedded: Floats | None
    c: Floats
    exact: Coefficients


def _exact(text: str) -> Exact:
    return text if "sqrt" in text else Fraction(text)


def _read_only(values: Any) -> Floats:
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def _claim(order: Any, place: str) -> int:
    if not isinstance(order, numbers.Integral):
        raise ValueError(f"{place}: expected a whole number, not {order!r:.60}")
    return int(order)


def is_tableau(value: Any) -> bool:
    """Whether it brings its own matrix and weights, as a NodePy method does."""
    return hasattr(value, "A") and hasattr(value, "b")


def _spelled(role: str, part: Any, weights: dict[str, Any]) -> dict[str, Any]:
    part = part.exact if isinstance(part, Part) else part
    own = {}
    if is_tableau(part):
        own = {"b": part.b, "b_embedded": getattr(part, "b_embedded", getattr(part, "bhat", None))}
        part = part.A
    spelled: dict[str, Any] = {"A": matrix(part, role)}
    for key, given in weights.items():
        values = given.get(role) if isinstance(given, Mapping) else given
        values = own.get(key) if values is None else values
        if values is not None:
            spelled[key] = vector(values, f"{role} {key}")
            if len(spelled[key]) != len(spelled["A"]):
                raise ValueError(f"{role} {key}: {len(spelled[key])} weights for {len(spelled['A'])} stages")
    return spelled


class Method:
    """An implicit part, an explicit part or both, whose entries may depend on parameters.

    A part is a matrix (an array, lists whose short rows end in zeros, or a SymPy matrix), a NodePy method, or the
    `Part` of another method. An entry is an integer, a `Fraction`, a string such as `"1 - sqrt(2)/2"`, a SymPy
    expression, or a float, which counts as a rounded decimal. Free names become parameters, and `parameters` gives
    their defaults.

    `b` and `b_embedded` are one vector for both parts, or `{"implicit": ..., "explicit": ...}`. Without `b`, the
    weights are the last rows. `order` and `embedded_order` are claims, which `check` tests.
    """

    report: Report | None = None
    """What `design`, `fit` or `embed` said of it."""

    def __init__(
        self,
        implicit: Any = None,
        explicit: Any = None,
        *,
        b: Any = None,
        b_embedded: Any = None,
        parameters: Mapping[Any, Any] | None = None,
        order: int | None = None,
        embedded_order: int | None = None,
        name: str | None = None,
    ) -> None:
        if explicit is None and hasattr(implicit, "is_explicit") and implicit.is_explicit():
            implicit, explicit = None, implicit
        given = {"implicit": implicit, "explicit": explicit}
        parts = {role: part for role, part in given.items() if part is not None}
        if not parts:
            raise ValueError("a method needs an implicit part, an explicit part or both")
        weights = {"b": b, "b_embedded": b_embedded}
        for key, values in weights.items():
            if isinstance(values, Mapping) and not values.keys() <= parts.keys():
                raise ValueError(f"{key}: its keys can be {' and '.join(parts)}")
        first, *others = parts.values()
        if name is None and not others and is_tableau(first):
            name = getattr(first, "name", None)
        file: dict[str, Any] = {"schema": 1, "name": "method" if name is None else str(name)}
        claims = {"order": order, "embedded_order": embedded_order}
        file |= {key: _claim(claim, key) for key, claim in claims.items() if claim is not None}
        if not isinstance(parameters, Mapping | None):
            raise ValueError("parameters: expected their defaults, as {name: value}")
        if parameters:
            file["parameters"] = {str(key): entry(value, str(key)) for key, value in parameters.items()}
        file |= {role: _spelled(role, part, weights) for role, part in parts.items()}
        self._family = _core.Family(file["name"], json.dumps(file, indent=0))

    @classmethod
    def _of(cls, family: _core.Family | None, report: Report | None = None) -> "Method":
        assert family is not None
        method = cls.__new__(cls)
        method._family, method.report = family, report
        return method

    @cached_property
    def _file(self) -> dict[str, Any]:
        return dict(json.loads(self._family.to_json()))

    @property
    def name(self) -> str:
        return str(self._file["name"])

    @property
    def stages(self) -> int:
        return len((self._file.get("implicit") or self._file["explicit"])["A"])

    @property
    def order(self) -> int | None:
        """The order that is claimed. `check` finds the true one."""
        return self._file.get("order")

    @property
    def embedded_order(self) -> int | None:
        """The order that is claimed for the embedded weights."""
        return self._file.get("embedded_order")

    @property
    def parameters(self) -> dict[str, Exact | None]:
        """The free parameters and their defaults."""
        return {name: default and _exact(default) for name, default in self._family.parameters()}

    def at(self, /, **values: Any) -> "Method":
        """The member with these parameters fixed."""
        return Method._of(call("convert", [self._family], {"to": "json", "as_written": True, "set": values}).method)

    @cached_property
    def implicit(self) -> Part:
        """The implicit part, at the defaults of the parameters. `AttributeError` if there is none."""
        return self._part("implicit")

    @cached_property
    def explicit(self) -> Part:
        """The explicit part, at the defaults of the parameters. `AttributeError` if there is none."""
        return self._part("explicit")

    def _part(self, role: str) -> Part:
        found = self._family.part(role)
        if found is None:
            raise AttributeError(f"{self.name} has no {role} part")
        a, b, embedded, c = found

        def floats(row: list[tuple[str, float]]) -> Floats:
            return _read_only([value for _, value in row])

        def exact(row: list[tuple[str, float]]) -> list[Exact]:
            return [_exact(text) for text, _ in row]

        return Part(
            _read_only([floats(row) for row in a]),
            floats(b),
            floats(embedded) if embedded else None,
            floats(c),
            Coefficients([exact(row) for row in a], exact(b), exact(embedded) if embedded else None, exact(c)),
        )

    def __repr__(self) -> str:
        text = call("convert", [self._family], {"to": "text", "as_written": True}).output
        return text.removeprefix("# format: text\n").rstrip("\n")

    def _repr_latex_(self) -> str:
        return self._family.to_latex()
