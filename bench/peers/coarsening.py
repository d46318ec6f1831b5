"""The coarsening problem in JAX, all steps under one jit. It computes the energy once a step, not at every stage."""

from collections.abc import Callable
from typing import Any

import jax
import numpy as np
import sympy
from jax.numpy.fft import irfft, rfft

from .tableau import PARTS, entries

POINTS, EPSILON = 256, 0.1


def float_matrices(tableau: dict[str, Any]) -> list[Any]:
    defaults = tableau.get("parameters", {})
    return [np.array(sympy.Matrix(entries(tableau, part)[0]).subs(defaults), float) for part in PARTS]


def compiled(tableau: dict[str, Any], tau: float, kappa: float, steps: int) -> Callable[[], Any]:
    """A function that runs the flow and gives the energies."""
    implicit, explicit = (tau * matrix for matrix in float_matrices(tableau))
    x = np.linspace(-np.pi, np.pi, POINTS, endpoint=False)
    bumps = [(-0.1, 23.5, 1), (1, 27, 4.2), (1, 38, 5.4)]
    initial = np.tanh(2 * np.sin(x)) / 3 + sum(h * np.exp(-w * (abs(x) - c) ** 2) for h, w, c in bumps)
    k2 = np.arange(POINTS // 2 + 1) ** 2.0
    linear = -k2 * (EPSILON**2 * k2 + kappa)
    parseval = EPSILON**2 * k2 / POINTS
    parseval[-1] /= 2

    def energy(u: Any, spectrum: Any) -> Any:
        density = parseval * (spectrum.real**2 + spectrum.imag**2)
        return 2 * np.pi / POINTS * (density.sum() + ((u * u - 1) ** 2).sum() / 4)

    def step(state: tuple[Any, Any], _: None) -> tuple[tuple[Any, Any], Any]:
        u, spectra, forces = state[0], [state[1]], []
        for i in range(1, len(implicit)):
            forces.append(rfft(u * (1 + kappa - u * u)))
            known = (implicit[i, j] * linear * spectra[j] + explicit[i, j] * k2 * forces[j] for j in range(i))
            spectra.append(sum(known, spectra[0]) * (1 / (1 - implicit[i, i] * linear)))
            u = irfft(spectra[-1])
        return (u, spectra[-1]), energy(u, spectra[-1])

    def flow(u: Any) -> Any:
        return jax.numpy.append(energy(u, rfft(u)), jax.lax.scan(step, (u, rfft(u)), length=steps)[1])

    program = jax.jit(flow).lower(initial).compile()
    return lambda: np.asarray(program(initial))
