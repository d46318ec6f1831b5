"""A function for each command. Every option of a command is a keyword here: `--max-order 5` is `max_order=5`."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Protocol, TypeVar, overload

from . import _core, results
from ._call import call
from ._method import Method, is_tableau
from ._record import Result


class HasTableau(Protocol):
    """A NodePy method."""

    A: Any
    b: Any


MethodLike = Method | str | os.PathLike[str] | HasTableau
Grids = Mapping[str, tuple[Any, Any, int]]
R = TypeVar("R", bound=Result)


class NotFound(RuntimeError):
    """`design`, `fit` or `embed` made no method. `report` is its result."""

    def __init__(self, report: results.Report) -> None:
        super().__init__(report)
        self.report = report


def _source(method: MethodLike) -> str | _core.Family:
    if isinstance(method, str | os.PathLike):
        return os.fsdecode(method)
    if is_tableau(method):
        method = Method(method)
    if not isinstance(method, Method):
        raise ValueError(f"expected a catalogue name, a path or a Method, not {type(method).__name__}")
    return method._family


def _call_with(
    command: str, sources: Sequence[str | _core.Family], options: dict[str, Any], more: dict[str, Any], plot: bool
) -> _core.Reply:
    return call(command, sources, options | more, plot)


def _run(
    kind: type[R], command: str, methods: Sequence[MethodLike], options: dict[str, Any], plot: bool = False
) -> tuple[R, _core.Reply]:
    if "format" in options:
        raise ValueError("format: print the result for its text, or take its to_dict()")
    if options.get("output") == "-" or ("output" in options and command in ("check", "range", "scan", "simulate")):
        raise ValueError("output: write the result's text or its to_dict() yourself")
    run = partial(_call_with, command, [_source(method) for method in methods], options)
    reply = run({"format": "json"}, plot)
    return kind(reply, run), reply


def _made(command: str, methods: Sequence[MethodLike], options: dict[str, Any], plot: bool = False) -> Method:
    report, reply = _run(results.Report, command, methods, options, plot)
    if reply.method is None:
        raise NotFound(report)
    return Method._of(reply.method, report)


def catalogue() -> list[str]:
    """The names of the methods that ierk brings."""
    return _core.catalogue()


def load(
    method: MethodLike,
    /,
    *,
    pick: str | int | None = None,
    implicit: str | int | None = None,
    explicit: str | int | None = None,
    from_: str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    free: Sequence[str] = (),
    **parameters: Any,
) -> Method:
    """A method of the catalogue or from a file. Keywords other than the reading options fix parameters."""
    reading = dict(pick=pick, implicit=implicit, explicit=explicit, from_=from_, layout=layout, transpose=transpose)
    options = {"to": "json", "as_written": True, "free": free, "set": parameters, **reading}
    return Method._of(call("convert", [_source(method)], options).method)


def check(
    method: MethodLike, *, order: int | None = None, tol: Any = None, verbose: bool = False, **options: Any
) -> results.Check:
    """The order, the energy stability and the properties of each part. `order` is a claim to test."""
    return _run(results.Check, "check", [method], dict(options, order=order, tol=tol, verbose=verbose))[0]


@overload
def certify(method: MethodLike, *, grid: Grids, **options: Any) -> results.Sweep: ...
@overload
def certify(
    method: MethodLike,
    *,
    grid: None = None,
    kappa: Any = None,
    curvature: tuple[Any, Any] | None = None,
    every_stage: bool = False,
    tau: Any = None,
    **options: Any,
) -> results.Certification: ...
def certify(method: MethodLike, *, grid: Grids | None = None, **options: Any) -> Result:
    """The complete energy verdict with its proofs: the least κ, or the verdict at `kappa`.

    With `tau` it is for one problem and step. With `grid={"a55": (0.5, 3, 26)}` it follows a family.
    `output="proof.json"` saves the proofs of one method for `verify`.
    """
    if not grid:
        return _run(results.Certification, "certify", [method], options)[0]
    if "output" in options:
        raise ValueError("output: it saves the proofs of one method, not of a grid")
    return _run(results.Sweep, "certify", [method], dict(options, grid=grid), plot=True)[0]


def verify(path: str | os.PathLike[str]) -> results.Verification:
    """Checks a saved proof again, without solving anything."""
    return _run(results.Verification, "certify", [], {"verify": path})[0]


def range(method: MethodLike, *, param: Sequence[str] = (), digits: int | None = None, **options: Any) -> results.Range:
    """All values of one or two parameters for which a family passes the paper's test."""
    return _run(results.Range, "range", [method], dict(options, param=param, digits=digits))[0]


def scan(method: MethodLike, grid: Grids, **options: Any) -> results.Scan:
    """The paper's test at every point of a grid such as `{"a55": (0, 2, 201)}`, with both ends included."""
    return _run(results.Scan, "scan", [method], dict(options, grid=grid))[0]


def design(
    *,
    order: int | None = None,
    stages: int | None = None,
    kappa: Any = None,
    structure: Sequence[str] = (),
    seed: int | None = None,
    starts: int | None = None,
    **options: Any,
) -> Method:
    """Searches for a stable method with exact coefficients. Raises `NotFound` if it finds none."""
    options.update(order=order, stages=stages, kappa=kappa, structure=structure, seed=seed, starts=starts)
    return _made("design", [], options, plot=bool(options.get("pareto")))


def fit(method: MethodLike, *, order: int, exact: bool = False, fix: Any = (), **options: Any) -> Method:
    """The nearest stable method of an order. Raises `NotFound` if the target is not reached."""
    return _made("fit", [method], dict(options, order=order, exact=exact, fix=fix))


def embed(method: MethodLike, *, order: int | None = None, **options: Any) -> Method:
    """The same method with embedded weights. Raises `NotFound` if there are none."""
    return _made("embed", [method], dict(options, order=order))


def simulate(
    *methods: MethodLike,
    tau: Any = None,
    kappa: Any = None,
    final_time: Any = None,
    reference: MethodLike | bool = False,
    **options: Any,
) -> results.Simulation:
    """Follows the energy of a gradient flow with each method. `kappa="auto"` takes the certified one."""
    compared = reference if isinstance(reference, bool | None) else _source(reference)
    options.update(tau=tau, kappa=kappa, final_time=final_time, reference=compared)
    return _run(results.Simulation, "simulate", methods, options, plot=True)[0]


def convert(method: MethodLike, to: str, *, name: str | None = None, digits: int | None = None, **options: Any) -> str:
    """The method in another format, or as a complete file for "arkode", "petsc", "dedalus" or "diffrax"."""
    return call("convert", [_source(method)], dict(options, to=to, name=name, digits=digits)).output
