"""The order of Prince-Dormand 8(7) with NodePy."""

import ast
import inspect
import re
from typing import Any

import numpy as np
from nodepy import runge_kutta_method
from sympy import Rational

from .tableau import entries


def prince_dormand() -> dict[str, Any]:
    """The method's fractions. NodePy rounds them when it loads the method, so they come from its source."""
    source = inspect.getsource(runge_kutta_method.loadRKM).split("RK['PD8']")[0]

    def last_array(name: str) -> list[Any]:
        literal = re.findall(rf"\b{name}=np\.array\((\[.*?\])\)", source, flags=re.DOTALL)[-1]
        return list(ast.literal_eval(re.sub(r"(-?\d+(/\d+)?)", r'"\1"', literal.replace("*one", ""))))

    return {"name": "Prince-Dormand 8(7)", "explicit": {"A": last_array("A"), "b": last_array("b")}}


def order(tableau: dict[str, Any]) -> int:
    a, b = entries(tableau, "explicit")
    *rows, weights = [[Rational(x) for x in row] for row in [*a, b]]
    method = runge_kutta_method.ExplicitRungeKuttaMethod(np.array(rows), np.array(weights))
    return int(method.order(mode="exact"))
