"""Methods from Python's own values, and their coefficients."""

import copy
import pickle
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from nodepy import runge_kutta_method as nodepy

import ierk

EULER = [[0, 0], [1, 0]]


@pytest.mark.parametrize(
    "implicit",
    [
        [[0], [Fraction(1, 4), "3/4"]],
        ((0, 0), (Decimal("0.25"), "sqrt(9)/4")),
        np.array([[0, 0], [0.25, 0.75]]),
        np.array([[0, 0], [0.25, 0.75]], dtype=np.float32),
        np.array([[0, 0.25], [0, 0.75]]).T,
        np.array([[np.int8(0), 0], [Fraction(1, 4), np.float64(0.75)]], dtype=object),
        sympy.Matrix([[0, 0], [1, 3]]) / 4,
        [np.zeros(1), np.array([0.25, 0.75])],
    ],
)
def test_any_spelling_gives_the_same_method(implicit):
    method = ierk.Method(implicit, EULER)
    assert [[0, 0], [Fraction(1, 4), Fraction(3, 4)]] == method.implicit.exact.A
    assert method.implicit.A.tolist() == [[0, 0], [0.25, 0.75]]
    assert method.implicit.c.tolist() == [0, 1] and method.explicit.b.tolist() == [1, 0]
    assert ierk.check(method).energy.rate.slope.fraction() == Fraction(1, 4)  # θ − 1/2


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_float_counts_as_a_rounded_decimal(kind):
    exact = ierk.load("ars343")
    implicit, explicit, b = (x.astype(kind) for x in (exact.implicit.A, exact.explicit.A, exact.implicit.b))
    order = ierk.check(ierk.Method(implicit, explicit, b=b)).order
    assert order.attained == 3 and order.exact < 3
    assert ierk.Method(explicit=[[0], [0.1]]).explicit.exact.c == [0, Fraction(1, 10)]


def test_square_roots_stay_exact():
    gamma = 1 - sympy.sqrt(2) / 2
    method = ierk.Method([[gamma], [1 - gamma, gamma]])
    assert ierk.check(method).order.exact == 2
    assert sympy.sympify(method.implicit.exact.A[0][0]).equals(gamma)
    assert method.implicit.A[0, 0] == float(gamma.evalf(30))
    assert not hasattr(method, "explicit")


def test_free_symbols_become_parameters():
    theta = sympy.Symbol("theta")
    family = ierk.Method([[0], [1 - theta, theta]], EULER)
    assert family.parameters == {"theta": None}
    (interval,) = ierk.range(family).intervals
    assert (interval.lower.exact, interval.lower.closed, interval.upper) == ("1/2", True, None)
    assert ierk.check(family.at(theta=0.5)).energy.verdict == "stable"
    assert ierk.check(family.at(theta=0.49)).energy.verdict == "not_semidefinite"
    with pytest.raises(ValueError, match="theta"):
        _ = family.implicit
    assert ierk.Method([[theta**2]], parameters={theta: "1/2"}).implicit.A == 0.25


def test_weights_serve_both_parts_or_each():
    trapezium = [[0], ["1/2", "1/2"]]
    method = ierk.Method(trapezium, EULER, b=[0.5, 0.5], b_embedded={"implicit": [0, 1], "explicit": [1, 0]})
    result = ierk.check(method)
    assert (result.order.exact, result.embedded_order.exact) == (2, 1)
    assert method.implicit.b_embedded.tolist() == [0, 1]
    assert not ierk.check(ierk.Method(trapezium, EULER, order=2)).holds


@pytest.mark.parametrize("name", ["RK44", "SSP104", "BS5", "SDIRK23", "GL2", "RadauIIA3"])
def test_a_nodepy_method_has_nodepys_order(name):
    theirs = nodepy.loadRKM(name)
    result = ierk.check(theirs)
    assert result.order.attained == theirs.order()
    assert result.parts[0].part == ("explicit" if theirs.is_explicit() else "implicit")
    if hasattr(theirs, "bhat"):
        assert result.embedded_order.attained == theirs.embedded_method.order()


def test_two_nodepy_methods_make_a_pair():
    pair = ierk.Method(nodepy.loadRKM("LobattoIIIA2"), nodepy.loadRKM("SSP22"))
    assert ierk.check(pair).order.exact == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (dict(), "needs an implicit part"),
        (dict(implicit=[[0], [np.nan, 1]]), r"implicit\[1\]\[0\]: nan is not a finite"),
        (dict(implicit=np.array([[np.inf]])), "not a finite"),
        (dict(implicit=[["-Infinity"]]), "not a finite"),
        (dict(implicit=[[1j]]), "not a real number"),
        (dict(implicit=np.eye(2, dtype=complex)), "not a real number"),
        (dict(implicit=[[sympy.I]]), "not made of fractions"),
        (dict(implicit=[[sympy.pi / 4]]), "not made of fractions"),
        (dict(implicit=[[None]]), "not a real number"),
        (dict(implicit=[[True]]), "not a real number"),
        (dict(implicit=np.ones((2, 3))), r"shape \(2, 3\)"),
        (dict(implicit=np.ones((2, 2, 2))), "square"),
        (dict(implicit=[1, 2]), "expected a list"),
        (dict(implicit="ars222"), "expected a list"),
        (dict(implicit=[]), "implicit"),
        (dict(implicit=[[1, 2, 3], [1]]), "implicit"),
        (dict(implicit=[[1]], explicit=EULER), "stage"),
        (dict(implicit=[[1]], b=[1, 0]), "2 weights for 1 stages"),
        (dict(implicit=[[1]], b={"explicit": [1]}), "keys"),
        (dict(implicit=[["1/0"]]), "zero"),
        (dict(implicit=[["1 +"]]), r'missing.*"1 \+"'),
        (dict(implicit=[["sqrt(-2)"]]), "negative"),
        (dict(implicit=[[1]], order=-1), "order"),
        (dict(implicit=[[1]], order="one"), "order"),
        (dict(implicit=[["a"]], parameters=["a"]), "parameters"),
        (dict(implicit=np.eye(129)), "more than 128 stages"),
        (dict(implicit=np.ma.masked_equal([[1]], 1)), "masked"),
    ],
)
def test_bad_coefficients_raise_value_error(arguments, message):
    with pytest.raises(ValueError, match=message):
        ierk.check(ierk.Method(**arguments))


def test_a_method_survives_a_file_a_pickle_and_its_parts(tmp_path):
    method, path = ierk.load("ark324l2sa"), tmp_path / "a method.json"
    ierk.convert(method, "json", output=path)
    rebuilt = ierk.Method(method.implicit, method.explicit)
    for other in (ierk.load(path), pickle.loads(pickle.dumps(method)), copy.deepcopy(method), rebuilt):
        assert (other.implicit.exact, other.explicit.exact) == (method.implicit.exact, method.explicit.exact)
        assert ierk.check(other).order.attained == 3


def test_a_method_cannot_be_changed_through_its_arrays():
    with pytest.raises(ValueError, match="read-only"):
        ierk.load("ars111").implicit.A[1, 1] = 2


def test_a_name_is_only_a_label():
    for name in ("ars443", "-", "--help", 'a "b"\n\\'):
        assert ierk.check(ierk.Method([[0], [0, 1]], EULER, name=name)).stages == 2


@pytest.mark.parametrize(("name", "shown"), [("ars443", r"\frac{11}{18}"), ("ars222", r"\gamma = "), ("es5", "hline")])
def test_a_notebook_shows_both_parts_at_any_width(name, shown):
    latex = ierk.load(name)._repr_latex_()
    assert latex.startswith("$$") and latex.endswith("$$") and latex.count("$") == 4 and "%" not in latex
    assert shown in latex and re.findall(r"\\begin{(\w+)}", latex) == ["array"] * 3
