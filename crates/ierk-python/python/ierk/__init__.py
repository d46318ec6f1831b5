"""Verify and design energy-stable IMEX Runge-Kutta methods in exact arithmetic.

>>> import ierk
>>> ierk.check(ierk.load("ierk3-1", a55="0.8")).energy.verdict
'stable'
"""

from . import results
from ._call import IerkWarning
from ._commands import (
    NotFound,
    catalogue,
    certify,
    check,
    convert,
    design,
    embed,
    fit,
    load,
    range,
    scan,
    simulate,
    verify,
)
from ._core import VERSION
from ._method import Coefficients, Method, Part
from ._record import Number, Plot

__version__ = VERSION
__all__ = [
    "Coefficients",
    "IerkWarning",
    "Method",
    "NotFound",
    "Number",
    "Part",
    "Plot",
    "catalogue",
    "certify",
    "check",
    "convert",
    "design",
    "embed",
    "fit",
    "load",
    "range",
    "results",
    "scan",
    "simulate",
    "verify",
]
