"""The least κ with cvxpy and Clarabel: a bisection, a certificate and a counterexample 1% below it.

Each programme is compiled once, with κ as its parameter. python-flint checks both proofs exactly. The terms are
those of docs/theory.md, for −1 ≤ G″ ≤ 1 and a method in standard form with equal row sums.
"""

from fractions import Fraction
from itertools import permutations
from typing import Any

import cvxpy as cp
import numpy as np
from flint import fmpq, fmpq_mat

from .tableau import PARTS, entries

LARGEST = 100
exact = np.frompyfunc(lambda x: fmpq(*Fraction(x).as_integer_ratio()), 1, 1)


def is_definite(matrix: Any) -> bool:
    rest = matrix + matrix.T
    while len(rest) and rest[0, 0] > 0:
        rest = rest[1:, 1:] - np.outer(rest[1:, 0] / rest[0, 0], rest[0, 1:])
    return not len(rest)


def gain(step: Any, start_gradient: Any, end_gradient: Any, product: Any) -> Any:
    """The bound q on the gain of G over a step."""
    gap = step - end_gradient + start_gradient
    return product(start_gradient, step) + product(step, step) / 2 - product(gap, gap) / 4


class Method:
    def __init__(self, tableau: dict[str, Any]) -> None:
        self.full = [exact(np.array(entries(tableau, part)[0], object)) for part in PARTS]
        self.exact = self.full[0][1:, 1:], self.full[1][1:, 1:], self.full[1][1:].sum(axis=1)
        self.floats = [x.astype(float) for x in self.exact]
        self.m = m = len(self.full[0]) - 1
        self.pairs = list(permutations(range(m + 1), 2))
        w, d = (np.vstack([np.zeros(2 * m), np.eye(m, 2 * m, shift)]) for shift in (0, m))
        self.gains = np.array([gain(w[j] - w[i], d[i], d[j], np.outer).ravel() for i, j in self.pairs])
        self.inflow = np.array([w[j, :m] - w[i, :m] for i, j in self.pairs])
        self.end = np.eye(m)[-1]


def conditions(method: Method, parts: Any, kappa: Any, y: Any, gains: Any, number: Any) -> list[Any]:
    """Y, Q and Z, for cvxpy's variables or for exact numbers."""
    a, explicit, _ = parts
    w, d = (number(np.eye(method.m, 2 * method.m, shift)) for shift in (0, method.m))
    z = kappa * (w.T @ y.T @ (a - explicit) @ w) + w.T @ y.T @ explicit @ d - gains
    return [y, y.T @ a - number(np.diag(method.end / 2)), z]


class Certificates:
    def __init__(self, method: Method) -> None:
        m, self.method, self.kappa, margin = method.m, method, cp.Parameter(), cp.Variable()
        self.y, self.w = y, w = cp.Variable((m, m)), cp.Variable(len(method.pairs))
        gains = cp.reshape(w @ method.gains, (2 * m, 2 * m), order="C")
        blocks = conditions(method, method.floats, self.kappa, y, gains, np.asarray)
        constraints = [block >> margin * np.eye(block.shape[0]) for block in blocks]
        constraints += [method.floats[2] @ y == method.end, w @ method.inflow == method.end]
        constraints += [w >= margin / 100, cp.trace(y) + cp.sum(w) <= LARGEST * m]
        self.problem = cp.Problem(cp.Maximize(margin), constraints)

    def find(self, kappa: float) -> tuple[Any, Any] | None:
        self.kappa.value = kappa
        return (self.y.value, self.w.value) if self.problem.solve(cp.CLARABEL) > 0 else None

    def holds(self, kappa: float, found: tuple[Any, Any]) -> bool:
        """Rounds, and repairs the equations in the last row of Y and in the weights from stage 0."""
        method, m = self.method, self.method.m
        y, w = (exact(np.round(x * 2**40) / 2**40) for x in found)
        c, end = method.exact[2], exact(method.end)
        y[-1] += (end - c @ y) / c[-1]
        w[:m] += end - w @ exact(method.inflow)
        gains = (fmpq_mat([list(w)]) * fmpq_mat((4 * method.gains).astype(int).tolist()) / 4).entries()
        blocks = conditions(method, method.exact, exact(kappa), y, np.reshape(gains, (2 * m, 2 * m)), exact)
        return min(w) >= 0 and all(map(is_definite, blocks))


def counterexample(method: Method, kappa: float) -> tuple[Any, ...]:
    """N, L, and the gradients and values of G at the stages, from the Gram matrices of the dual programme."""
    m, (a, explicit, c) = method.m, method.floats
    g_n, g_l, gram = (cp.Variable((size, size), symmetric=True) for size in (m, m, 2 * m))
    rho, f, margin = cp.Variable(m), cp.Variable(m), cp.Variable()
    step = g_n + a @ g_l + kappa * (a - explicit) @ gram[:m, :m] + explicit @ gram[m:, :m] + cp.outer(c, rho)
    constraints = [block >> margin * np.eye(block.shape[0]) for block in (g_n, g_l, gram)]
    constraints += [step == 0, method.inflow @ f + margin <= method.gains @ cp.vec(gram, order="C")]
    constraints += [rho[-1] + g_l[-1, -1] / 2 + f[-1] >= margin, cp.trace(gram) + cp.trace(g_n + g_l) <= 1]
    cp.Problem(cp.Maximize(margin), constraints).solve(cp.CLARABEL)

    factor = np.linalg.cholesky(gram.value)
    unmix, d = np.linalg.inv(factor[:m, :m]), factor[m:]
    n_11, n_12 = unmix @ g_n.value @ unmix.T, -unmix @ explicit @ d[:, m:]
    n = np.block([[n_11, n_12], [n_12.T, n_12.T @ np.linalg.solve(n_11, n_12) + np.eye(m)]])
    stiffness, force = np.pad(unmix @ g_l.value @ unmix.T, (0, m)), np.pad(unmix @ rho.value, (0, m))
    gradients, values = np.vstack([force, force + d]), np.append(0, f.value + rho.value)
    return (n + n.T) / 2, (stiffness + stiffness.T) / 2, gradients, values


def raises_energy(method: Method, kappa: Any, example: tuple[Any, ...]) -> bool:
    """Takes the step from 0 exactly."""
    n, stiffness, g, values = (exact(np.round(x * 2**40) / 2**40) for x in example)
    m, (a, explicit) = method.m, method.full
    stabilised, u = stiffness + kappa * np.eye(2 * m, dtype=object), np.zeros(g.shape, object)
    for i in range(1, m + 1):
        known = stabilised @ (a[i, :i] @ u[:i]) + explicit[i, :i] @ (g[:i] - kappa * u[:i])
        u[i] = fmpq_mat((n + a[i, i] * stabilised).tolist()).solve(fmpq_mat(2 * m, 1, list(-known))).entries()
    u[0] = fmpq(0)
    admissible = all(values[j] - values[i] <= gain(u[j] - u[i], g[i], g[j], np.dot) for i, j in method.pairs)
    is_flow = is_definite(n) and is_definite(stiffness[:m, :m])
    return bool(is_flow and admissible and u[m] @ stiffness @ u[m] / 2 + values[m] > values[0])


def least_kappa(tableau: dict[str, Any]) -> float | None:
    """Of three digits, for a method that is stable at κ = 1. None unless both proofs hold."""
    method = Method(tableau)
    certificates = Certificates(method)
    low, high, best = 0.0, 1.0, certificates.find(1.0)
    while (middle := round((low + high) / 2, 3)) not in (low, high):
        if found := certificates.find(middle):
            high, best = middle, found
        else:
            low = middle
    below = 0.99 * high
    is_sharp = raises_energy(method, exact(below), counterexample(method, below))
    return high if best and certificates.holds(high, best) and is_sharp else None
