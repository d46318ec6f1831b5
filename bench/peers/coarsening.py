"""The coarsening problem with NumPy's rfft. It computes the energy once a step, not at every stage."""

from typing import Any

import numpy as np
import sympy
from numpy.fft import irfft, rfft

from .tableau import PARTS, entries

POINTS, EPSILON = 256, 0.1


def float_matrices(tableau: dict[str, Any]) -> list[Any]:
    defaults = tableau.get("parameters", {})
    return [np.array(sympy.Matrix(entries(tableau, part)[0]).subs(defaults), float) for part in PARTS]


def energies(matrices: list[Any], tau: float, kappa: float, steps: int) -> list[float]:
    implicit, explicit = (tau * matrix for matrix in matrices)
    stages = len(implicit)
    x = np.linspace(-np.pi, np.pi, POINTS, endpoint=False)
    bumps = [(-0.1, 23.5, 1), (1, 27, 4.2), (1, 38, 5.4)]
    u = np.tanh(2 * np.sin(x)) / 3 + sum(h * np.exp(-w * (abs(x) - c) ** 2) for h, w, c in bumps)
    k2 = np.arange(POINTS // 2 + 1) ** 2.0
    linear = -k2 * (EPSILON**2 * k2 + kappa)
    solvers = 1 / (1 - np.diag(implicit)[:, None] * linear)
    parseval = EPSILON**2 * k2 / POINTS
    parseval[-1] /= 2
    weights = np.stack([implicit, explicit], axis=2).reshape(stages, -1).astype(complex)
    terms = np.zeros((2 * stages, len(k2)), complex)
    spectrum = rfft(u)

    def energy() -> float:
        well = u * u - 1
        return float(2 * np.pi / POINTS * (np.vdot(spectrum, parseval * spectrum).real + well @ well / 4))

    curve = [energy()]
    for _ in range(steps):
        start = spectrum
        for i in range(1, stages):
            terms[2 * i - 2] = linear * spectrum
            terms[2 * i - 1] = k2 * rfft(u * (1 + kappa - u * u))
            spectrum = solvers[i] * (start + weights[i, : 2 * i] @ terms[: 2 * i])
            u = irfft(spectrum)
        curve.append(energy())
    return curve
