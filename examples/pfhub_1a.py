"""Spinodal decomposition in Dedalus with a method from ierk: problem 1a of NIST's PFHub.

    F = ∫ f(c) + |∇c|²,   f = 5(c − 0.3)²(0.7 − c)²,   c_t = 5Δ(f′(c) − 2Δc)

on a periodic square of side 200. In the folder of this file, run

    ierk convert ec4-7 --to dedalus --name Timestepper -o timestepper.py
    mpiexec -n 2 python pfhub_1a.py

It writes the energy after each step to pfhub-1a.csv, and draws pfhub-1a.png.
"""

from typing import Any

import dedalus.public as d3
import numpy as np
from matplotlib.figure import Figure
from timestepper import Timestepper

SIDE, POINTS, STEP, END = 200, 256, 0.25, 100
SHOWN_TIMES = (20, 100)
# The method is certified for κ ≥ ℓ, and |f″| ≤ ℓ = 2 as long as |c − 0.5| ≤ 0.216.
KAPPA, BOUND = 2, 0.216

coordinates = d3.CartesianCoordinates("x", "y")
distributor = d3.Distributor(coordinates, dtype=np.float64)
# The start is not periodic, so it is sampled at the centres of the cells, clear of its jump.
bounds = np.array([0, SIDE]) + SIDE / POINTS / 2
bases = [d3.RealFourier(coordinates[name], size=POINTS, bounds=tuple(bounds)) for name in "xy"]
c = distributor.Field(name="c", bases=bases)
x, y = distributor.local_grids(*bases)
c["g"] = 0.5 + 0.01 * (
    np.cos(0.105 * x) * np.cos(0.11 * y)
    + (np.cos(0.13 * x) * np.cos(0.087 * y)) ** 2
    + np.cos(0.025 * x - 0.15 * y) * np.cos(0.07 * x - 0.02 * y)
)
# The basis has no Nyquist mode. Dropping it now makes the first energy that of the field which is advanced.
c.change_layout("c")

# The stabiliser κc joins the implicit side, on the left, and is taken from the explicit side.
slope = 20 * (c - 0.3) * (c - 0.5) * (c - 0.7)
problem = d3.IVP([c], namespace={"slope": slope, "kappa": KAPPA})
problem.add_equation("dt(c) - 5*lap(kappa*c - 2*lap(c)) = 5*lap(slope - kappa*c)")
solver = problem.build_solver(Timestepper)
free_energy = d3.integ(5 * ((c - 0.3) * (0.7 - c)) ** 2 + d3.grad(c) @ d3.grad(c))


def whole(expression: Any) -> Any:
    """Its values on the grid, from all processes."""
    return expression.evaluate().allgather_data("g").copy()


energies, fields, excursion = [whole(free_energy).item()], {}, 0.0
times = STEP * np.arange(round(END / STEP) + 1)
for time in times[1:]:
    solver.step(STEP)
    energies.append(whole(free_energy).item())
    field = whole(c)
    excursion = max(excursion, abs(field - 0.5).max())
    if time in SHOWN_TIMES:
        fields[time] = field

if distributor.comm.rank == 0:
    print(f"F = {energies[-1]:.2f} at t = {END}; |c − 0.5| reached {excursion:.3f}, and κ covers {BOUND}")
    np.savetxt("pfhub-1a.csv", np.c_[times, energies], delimiter=",", fmt="%.12g", header="time,energy", comments="")
    figure = Figure(figsize=(10.5, 3.2), layout="constrained")
    curve, *panels = figure.subplots(1, 1 + len(fields))
    curve.plot(times, energies)
    curve.set(xlabel="t", title="Free energy F", xlim=(0, END))
    for panel, (time, field) in zip(panels, fields.items(), strict=True):
        image = panel.imshow(field.T, origin="lower", extent=(0, SIDE, 0, SIDE), vmin=0.3, vmax=0.7, cmap="RdBu")
        panel.set(title=f"c at t = {time:g}")
    figure.colorbar(image, ax=panels)
    figure.savefig("pfhub-1a.png", dpi=90)
