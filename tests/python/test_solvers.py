"""Each export runs in the real solver.

The problem is y' = (-2y + 2 cos t) + (y² - cos² t - sin t) with y(0) = 1, whose solution is cos t. The first term is
implicit. Both depend on t, so that each part's abscissae matter.
"""

import re
import runpy
import shutil
import subprocess
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from math import cos, log2, sin
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pytest

import ierk

DRIVERS = Path(__file__).with_name("drivers")
TOLERANCES = (1e-5, 1e-8)


class Run(NamedTuple):
    end: float
    steps: float
    order: float = 0


@cache
def step_counts(name: str) -> tuple[int, int]:
    """Enough for the order to show, and few enough for the error to stay above rounding."""
    coarse = {4: 32, 5: 16}.get(ierk.check(name).order.attained, 128)
    return coarse, 2 * coarse


def own_arithmetic(method: ierk.Method, steps: int, source: float) -> float:
    """The implicit term holds `source` times cos t, and the explicit term the rest."""
    implicit, explicit, y, h = method.implicit, method.explicit, 1.0, 1 / steps
    for step in range(steps):
        f, g = np.zeros((2, method.stages))
        for i in range(method.stages):
            t, s, diagonal = h * (step + implicit.c[i]), h * (step + explicit.c[i]), h * implicit.A[i, i]
            stage = (y + h * (implicit.A[i] @ f + explicit.A[i] @ g) + source * diagonal * cos(t)) / (1 + 2 * diagonal)
            f[i], g[i] = source * cos(t) - 2 * stage, stage**2 - cos(s) ** 2 - sin(s) + (2 - source) * cos(s)
        y += h * (implicit.b @ f + explicit.b @ g)
    return y


def assert_fixed_steps(name: str, ends: Sequence[float], source: float = 2) -> None:
    method = ierk.load(name)
    assert ends == pytest.approx(
        [own_arithmetic(method, steps, source) for steps in step_counts(name)], abs=1e-11, rel=0
    ), name
    coarse, fine = (abs(end - cos(1)) for end in ends)
    assert log2(coarse / fine) > ierk.check(method).order.attained - 0.4, name


def assert_adaptive(name: str, loose: Run, tight: Run) -> None:
    assert loose.steps < tight.steps < 5000, name
    for run, tolerance in zip((loose, tight), TOLERANCES, strict=True):
        assert abs(run.end - cos(1)) < 100 * tolerance, name


def exported(name: str, solver: str, identifier: str) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ierk.IerkWarning)
        return ierk.convert(name, solver, name=identifier)


def run_catalogue(solver: str, names: list[str], listing: str, flags: list[str], folder: Path) -> dict[str, list[Run]]:
    """Compiles all the methods into one program. Those with embedded weights get adaptive runs too."""
    files = [exported(name, solver, f"m{k}") for k, name in enumerate(names)]
    suffix = {"arkode": "set_tables", "petsc": "register"}[solver]
    functions = ", ".join(f"m{k}_{suffix}" for k in range(len(names)))
    (folder / "methods.c").write_text("\n".join([*files, f"{listing} = {{{functions}}};\n"]), encoding="utf-8")
    build = ["-Wall", "-Werror", f"-I{folder}", str(DRIVERS / f"{solver}.c"), "-o", str(folder / solver), "-lm"]
    subprocess.run([flags[0], *build, *flags[1:]], check=True)

    requests = [(k, steps, 1e-13) for k, name in enumerate(names) for steps in step_counts(name)]
    requests += [(k, 0, tolerance) for k, file in enumerate(files) for tolerance in TOLERANCES if "b_embedded" in file]
    lines = "".join(f"{k} {steps} {tolerance}\n" for k, steps, tolerance in requests)
    done = subprocess.run([folder / solver], input=lines, stdout=subprocess.PIPE, text=True, check=True, timeout=120)
    runs: dict[str, list[Run]] = {name: [] for name in names}
    for (k, _, _), line in zip(requests, done.stdout.splitlines(), strict=True):
        runs[names[k]].append(Run(*map(float, line.split())))
    for name, (coarse, fine, *adaptive) in runs.items():
        assert_fixed_steps(name, [coarse.end, fine.end])
        if adaptive:
            assert_adaptive(name, *adaptive)
    assert sum(len(own) > 2 for own in runs.values()) >= 3
    return runs


def test_the_catalogue_runs_in_arkode(tmp_path: Path) -> None:
    flags = ["cc", "-lsundials_arkode", "-lsundials_nvecserial"]
    runs = run_catalogue("arkode", ierk.catalogue(), "int (*methods[])(void *)", flags, tmp_path)
    for name, (run, *_) in runs.items():
        found = ierk.check(name, tol=1.5e-8).order.attained
        assert run.order == found, name


def test_the_catalogue_runs_in_petsc(tmp_path: Path) -> None:
    flags = ["mpicc", *subprocess.check_output(["pkg-config", "--cflags", "--libs", "petsc"], text=True).split()]
    names = [name for name in ierk.catalogue() if name != "cooper-sayfy-3"]
    run_catalogue("petsc", names, "PetscErrorCode (*methods[])(void)", flags, tmp_path)


def defined_class(name: str, solver: str, folder: Path) -> Any:
    (folder / "demo.py").write_text(exported(name, solver, "demo"), encoding="utf-8")
    return runpy.run_path(str(folder / "demo.py"))["demo"]


def solve_in_diffrax(solver: Any, step: Any, **options: Any) -> Any:
    import diffrax
    import jax.numpy as jnp

    explicit = diffrax.ODETerm(lambda t, y, _: y**2 - jnp.cos(t) ** 2 - jnp.sin(t))
    implicit = diffrax.ODETerm(lambda t, y, _: -2 * y + 2 * jnp.cos(t))
    saved = diffrax.SaveAt(ts=[0.37, 1.0])
    terms = diffrax.MultiTerm(explicit, implicit)
    return diffrax.diffeqsolve(terms, solver, 0.0, 1.0, step, 1.0, saveat=saved, **options)


# Unequal diagonal values; an implicit first stage and unequal abscissae; a stage without a solve.
@pytest.mark.parametrize("name", ["es4-7", "ssp2-222", "cooper-sayfy-3"])
def test_fixed_steps_run_in_diffrax(name: str, tmp_path: Path) -> None:
    import diffrax
    import jax

    solver = defined_class(name, "diffrax", tmp_path)()
    solve = jax.jit(lambda step: solve_in_diffrax(solver, step).ys)
    values = [np.asarray(solve(1 / steps)) for steps in step_counts(name)]
    assert_fixed_steps(name, [end for _, end in values])
    assert abs(values[1][0] - cos(0.37)) < 10 * abs(values[1][1] - cos(1)) + 1e-8
    with pytest.raises(RuntimeError, match="does not provide error estimates"):
        solve_in_diffrax(solver, 0.1, stepsize_controller=diffrax.PIDController(1e-5, 1e-5))


@pytest.mark.parametrize("name", ["ark324l2sa", "ec3-5"])
def test_adaptive_steps_run_in_diffrax(name: str, tmp_path: Path) -> None:
    import diffrax
    import jax
    import optimistix

    solver = defined_class(name, "diffrax", tmp_path)(root_finder=optimistix.Newton(1e-10, 1e-10))

    @jax.jit
    def solve(tolerance: Any) -> Any:
        solution = solve_in_diffrax(solver, 0.1, stepsize_controller=diffrax.PIDController(tolerance, tolerance))
        return solution.ys[-1], solution.stats["num_accepted_steps"]

    assert_adaptive(name, *(Run(*map(float, solve(tolerance))) for tolerance in TOLERANCES))


def test_the_tutorial_ends_in_a_solver(tmp_path: Path) -> None:
    page = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\S[^\n]*)\n(.*?)```", page, re.DOTALL))
    (tmp_path / "family.tex").write_text(blocks["latex title=family.tex"], encoding="utf-8")
    member = ierk.embed(ierk.load(tmp_path / "family.tex", gamma="3/5"))
    (tmp_path / "member.py").write_text(ierk.convert(member, "diffrax", name="Member"), encoding="utf-8")
    subprocess.run([sys.executable, "-c", blocks["python"]], cwd=tmp_path, check=True)


@pytest.mark.dedalus
@pytest.mark.parametrize("name", ["ars111", "ars222", "ierk3-2", "ec4-7", "es5"])
def test_fixed_steps_run_in_dedalus(name: str, tmp_path: Path) -> None:
    import dedalus.public as d3

    timestepper = defined_class(name, "dedalus", tmp_path)

    # Dedalus takes no source term on the implicit side.
    def end(steps: int) -> float:
        distributor = d3.Distributor(d3.Coordinate("x"), dtype=np.float64)
        y, t = distributor.Field(name="y"), distributor.Field(name="t")
        y["g"] = 1
        problem = d3.IVP([y], time=t, namespace={"t": t, "cos": np.cos, "sin": np.sin})
        problem.add_equation("dt(y) + 2*y = y**2 - cos(t)**2 - sin(t) + 2*cos(t)")
        solver = problem.build_solver(timestepper)
        for _ in range(steps):
            solver.step(1 / steps)
        return float(y["g"].item())

    assert_fixed_steps(name, [end(steps) for steps in step_counts(name)], source=0)


@pytest.mark.dedalus
def test_pfhub_1a_matches_the_reference_on_one_process_and_on_two(tmp_path: Path) -> None:
    """The reference is ETDRK4 on 400 × 400 cell centres with step 0.1."""
    example = shutil.copy(Path(__file__).parents[2] / "examples/pfhub_1a.py", tmp_path)
    (tmp_path / "timestepper.py").write_text(exported("ec4-7", "dedalus", "Timestepper"), encoding="utf-8")
    curves = []
    for launcher in ([], [Path(sys.executable).with_name("mpiexec"), "-n", "2"]):
        subprocess.run([*launcher, sys.executable, example], cwd=tmp_path, check=True, timeout=1800)
        curves.append(np.loadtxt(tmp_path / "pfhub-1a.csv", delimiter=",", skiprows=1).T)
        (tmp_path / "pfhub-1a.csv").rename(tmp_path / f"run-{len(curves)}.csv")
    times, energies = curves[0]
    assert np.interp([10, 20, 100], times, energies) == pytest.approx([297.96, 212.94, 137.00], rel=0.01)
    assert times[-1] == pytest.approx(100) and (np.diff(energies) < 0).all()
    assert curves[1] == pytest.approx(curves[0], rel=1e-8)
