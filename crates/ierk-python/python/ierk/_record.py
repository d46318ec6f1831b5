"""JSON objects as Python objects, typed by the annotations of their classes."""

import base64
import html
import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

from . import _core

Floats = NDArray[np.float64]


class Record:
    """Has the fields of a JSON object as attributes."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def to_dict(self) -> dict[str, Any]:
        """A copy of the JSON object."""
        return dict(json.loads(json.dumps(self._fields)))

    if not TYPE_CHECKING:  # A type checker should know only the declared fields.

        def __getattr__(self, name: str) -> Any:
            declared = _declared(type(self))
            if name.startswith("_") or (name not in self._fields and name not in declared):
                raise AttributeError(f"{type(self).__name__} has no field {name!r}", name=name, obj=self)
            self.__dict__[name] = _converted(self._fields.get(name), declared.get(name))
            return self.__dict__[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._fields == other._fields

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._fields)
        return f"{type(self).__name__}({fields})"


class Number(Record):
    """An exact number: `exact` is a fraction or a formula in square roots, which SymPy reads too."""

    exact: str
    value: float

    def fraction(self) -> Fraction:
        """Raises `ValueError` if it holds a square root."""
        return Fraction(self.exact)

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return str(self.exact or self.value)


@cache
def _declared(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


def _innermost(hint: Any) -> Any:
    """What an annotation names within its lists and beside None."""
    return hint if hint == Floats or not get_args(hint) else _innermost(get_args(hint)[0])


def _converted(value: Any, hint: Any) -> Any:
    kind = _innermost(hint)
    if isinstance(value, list):
        return np.array(value, dtype=float) if kind == Floats else [_converted(item, kind) for item in value]
    if not isinstance(value, dict):
        return value
    if isinstance(kind, type) and issubclass(kind, Record):
        return kind(value)
    return Number(value) if value.keys() == {"exact", "value"} else Record(value)


@dataclass(frozen=True, repr=False)
class Plot:
    """A picture, which a notebook shows."""

    svg: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as an SVG file."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


Rerun = Callable[[dict[str, Any], bool], _core.Reply]


class Result(Record):
    """The answer of one command. It prints as on the command line."""

    def __init__(self, reply: _core.Reply, rerun: Rerun) -> None:
        super().__init__(json.loads(reply.output))
        self._text, self._holds, self._plot, self._rerun = reply.text, reply.holds, reply.plot, rerun

    @property
    def holds(self) -> bool:
        """Whether what was claimed or asked for holds: the command's exit status is 0."""
        return self._holds

    def __bool__(self) -> bool:
        raise TypeError("a result is neither true nor false: test its verdict, or `holds`")

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        text = f"<pre>{html.escape(repr(self))}</pre>"
        if self._plot is None:
            return text
        return f'{text}<img src="data:image/svg+xml;base64,{base64.b64encode(self._plot.encode()).decode()}">'


class PlottedResult(Result):
    def plot(self) -> Plot:
        """What `--plot` draws."""
        svg = self._plot or self._rerun({"format": "json"}, True).plot
        if svg is None:
            raise ValueError("this result has nothing to draw")
        return Plot(svg)
