"""The types of results. Their fields are those of the JSON output, which the manual describes.

A field that is not declared here, or is declared as `Any`, is an attribute all the same.
"""

import io
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._record import Floats, Number, PlottedResult, Record, Result

Role = Literal["implicit", "explicit"]
Holds = Literal["exactly", "within_tolerance", "no"]
Verdict = Literal["stable", "not_semidefinite", "not_applicable"]
Stability = Literal["stable", "unstable", "undecided"]


class Setting(Record):
    name: str
    value: Number


class Orders(Record):
    exact: int
    attained: int


class Rate(Record):
    constant: Number
    slope: Number


class Repair(Record):
    part: Role
    entry: str
    value: str
    shift: str


class FailedCondition(Record):
    order: int
    text: str
    latex: str
    part: Role | None
    residual: float
    exact_residual: Number | None


class Order(Orders):
    claimed: int | None
    tolerance: float
    tolerance_source: str
    at_least: bool
    max_residual: list[float]
    error_norm: float | None
    failed: list[FailedCondition]
    failed_count: int


class EnergyMatrix(Record):
    definiteness: Literal["positive_definite", "positive_semidefinite", "not_semidefinite"]
    matrix: list[list[Number]]
    leading_minors: list[Number]
    eigenvalues: list[float]
    witness: list[Number] | None
    witness_value: Number | None
    ldl: Any


class Energy(Record):
    verdict: Verdict
    reasons: list[str]
    appended_stage: bool
    within_tolerance: bool
    repairs: list[Repair]
    d_e: EnergyMatrix | None
    d_ei: EnergyMatrix | None
    rate: Rate | None
    kappa_factor: Number | None
    step_limit: float | None
    reach: float | None
    kernels: Any


class StabilityFunction(Record):
    numerator: list[Number]
    denominator: list[Number]


class StabilityLimits(Record):
    real: float | None
    imaginary: float | None
    imaginary_within_tolerance: float | None


class PartProperties(Record):
    part: Role
    order: Orders
    stage_order: Orders
    stiffly_accurate: Holds
    stability_function: StabilityFunction
    at_infinity: Number | None
    at_infinity_within_tolerance: Number | None
    a_stable: Holds
    l_stable: Holds
    limits: StabilityLimits | None
    ssp_coefficient: float | None
    ssp_coefficient_within_tolerance: float | None


class Answer(Record):
    verdict: Stability
    kappa: Number | None
    unstable_at: Number | None
    for_every_kappa: bool


class Check(PlottedResult):
    """Its plot shows the stability regions."""

    method: str
    name: str
    source: str | None
    stages: int
    parameters: list[Setting]
    order: Order
    embedded_order: Order | None
    wrong_abscissae: list[Any]
    suspects: list[Any]
    diagnosis: list[Any]
    energy: Energy
    complete: Answer | None
    parts: list[PartProperties]
    family: Any


class Certificate(Record):
    kappa: Number
    multiplier: list[list[Number]]
    weights: list[list[Number]]
    reserve: list[list[Number]] | None


class Counterexample(Record):
    kappa: Number
    n: list[list[Number]]
    l: list[list[Number]]  # noqa: E741
    start: list[Number]
    gradients: list[list[Number]]
    values: list[Number]


class Certification(Result):
    method: str
    name: str
    parameters: list[Setting]
    verdict: Stability
    paper_verdict: Verdict
    repairs: list[Repair]
    curvature: Any
    asked_kappa: Number | None
    every_stage: bool
    problem: Any
    last_stage: int
    row_sums_differ: bool
    certificate: Certificate | None
    inner_certificates: list[Certificate]
    holds_for_larger_kappa: bool
    counterexample: Counterexample | None
    equation: Any
    reach: float | None


class Grid(Record):
    name: str
    low: Number
    high: Number
    count: int


class SweepPoint(Record):
    value: Number
    verdict: Stability | None
    paper_verdict: Verdict | None
    certificate: Certificate | None
    counterexample: Counterexample | None
    undefined: str | None


class Sweep(PlottedResult):
    """Its plot shows the least κ along the parameter."""

    method: str
    name: str
    grid: Grid
    curvature: Any
    points: list[SweepPoint]


class Verification(Result):
    name: str
    failures: list[str]
    stable_at: Number | None
    unstable_at: Number | None
    for_every_kappa: bool


class End(Record):
    value: float
    closed: bool
    inward: str | None
    exact: str | None
    polynomial: str
    isolating_interval: list[Number]
    causes: list[Any]


class Interval(Record):
    lower: End | None
    upper: End | None
    is_point: bool


class Range(Result):
    method: str
    name: str
    stages: int
    parameters: list[str]
    fixed: list[Setting]
    order: Orders
    intervals: list[Interval]
    regions: list[Any] | None
    d_e: Any
    d_ei: Any
    reasons: list[str]
    appended_stage: bool
    repairs: list[Repair]
    rate: Any
    best: Any


class Scan(PlottedResult):
    """Its plot shows the smallest eigenvalues along one parameter, or the stable region of two."""

    method: str
    name: str
    grids: list[Grid]
    fixed: list[Setting]
    points: int
    admissible: int
    not_semidefinite: int
    not_applicable: int
    undefined: int
    decided_exactly: int
    extent: list[list[float]]
    best: Any

    def table(self) -> NDArray[np.void]:
        """A structured array with a row per point and the columns of `--format csv`."""
        header, _, rows = self._rerun({"format": "csv"}, False).output.partition("\n")
        columns = [(name, "U16" if name == "verdict" else "f8") for name in header.split(",")]
        return np.atleast_1d(np.genfromtxt(io.StringIO(rows), delimiter=",", dtype=columns))

    def _repr_html_(self) -> str:
        if len(self.grids) <= 2 and all(grid.count > 1 for grid in self.grids):
            self._plot = self.plot().svg
        return super()._repr_html_()


class Run(Record):
    method: str
    order: int | None
    stable: bool | None
    error_norm: float | None
    tau: float
    kappa: float
    time: Floats
    energy: Floats
    solution: Floats
    monotone: bool
    first_rise: Any
    blew_up_at: float | None
    final_energy: float | None
    deviation: float | None
    rank: int | None


class Simulation(PlottedResult):
    """Its plot shows the energy curves."""

    problem: Any
    tau: float
    final_time: float
    steps: int
    x: Floats
    runs: list[Run]
    reference: Run | None


class Report(PlottedResult):
    """What `design`, `fit` or `embed` says. After `design(pareto=True)`, its plot shows the front."""

    def __getattr__(self, name: str) -> Any:
        return super().__getattr__(name)  # type: ignore[misc]
