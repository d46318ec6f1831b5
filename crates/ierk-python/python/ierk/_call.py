"""Runs a command of `ierk`, with keywords as its options."""

import copyreg
import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._spelling import entry

# The options that take several numbers in one value. Any other list repeats its option.
SEPARATORS = {"curvature": ":", "domain": ":", "grid": ":", "part": "/", "vary": ",", "weights": ","}
MOST_THREADS = 1024

copyreg.pickle(_core.Family, lambda family: (_core.Family, (family.origin(), family.to_json())))


class IerkWarning(UserWarning):
    """What the command line prints on standard error."""


def _values(option: str, value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        for name, inner in value.items():
            if option == "grid" and not isinstance(inner, tuple | list | str):
                raise ValueError(f"grid: expected (low, high, count) for {name}")
            texts = _values(option, inner) if option == "grid" else [entry(inner, str(name))]
            yield from (f"{name}={text}" for text in texts)
    elif isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        texts = [text for inner in value for text in _values(option, inner)]
        yield from [SEPARATORS[option].join(texts)] if option in SEPARATORS else texts
    else:
        yield os.fsdecode(value) if isinstance(value, os.PathLike) else entry(value, option)


def _arguments(options: Mapping[str, Any]) -> Iterator[str]:
    for option, value in options.items():
        flag = "--" + option.rstrip("_").replace("_", "-")
        if isinstance(value, bool | np.bool_):
            yield from [flag] if value else []
        elif value is not None:
            yield from (f"{flag}={text}" for text in _values(option, value))


def _warn(message: str) -> None:
    """Blames the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, IerkWarning, stacklevel=level)


def call(
    command: str, methods: Sequence[str | _core.Family], options: Mapping[str, Any], plot: bool = False
) -> _core.Reply:
    options = dict(options)
    families = [method for method in methods if isinstance(method, _core.Family)]
    for option, value in options.items():
        if isinstance(value, _core.Family):
            families.append(value)
            options[option] = value.origin()
    threads = options.pop("threads", None)
    if threads not in (None, *range(1, MOST_THREADS + 1)):
        raise ValueError(f"threads: expected a whole number from 1 to {MOST_THREADS}")
    names = [method if isinstance(method, str) else method.origin() for method in methods]
    reply = _core.run([command, *_arguments(options), "--", *names], families, plot, int(threads or 0))
    for message in reply.warnings:
        _warn(message)
    return reply
