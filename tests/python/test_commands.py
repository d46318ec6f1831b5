"""The functions answer as the command line does."""

import json
import multiprocessing
import os
import re
import runpy
import signal
import subprocess
import sys
import threading
import types
import typing
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import ierk
from ierk._record import Record

ROOT = Path(__file__).parents[2]


def command(line):
    return subprocess.run([Path(sys.executable).with_name("ierk"), *line.split()], capture_output=True, text=True)


CALLS = {
    "check ierk3-1 --set a55=0.8 -v": lambda: ierk.check("ierk3-1", set={"a55": 0.8}, verbose=True),
    "check ars443 --order 4": lambda: ierk.check("ars443", order=4),
    "check ark324l2sa --max-order 5": lambda: ierk.check("ark324l2sa", max_order=5),
    "certify ars443": lambda: ierk.certify("ars443"),
    "certify ars343 --kappa 2": lambda: ierk.certify("ars343", kappa=2),
    "certify ierk3-2 --tau 0.05 --curvature=-1:2": lambda: ierk.certify("ierk3-2", tau=0.05, curvature=(-1, 2)),
    "certify ierk1 --grid theta=0:1:3": lambda: ierk.certify("ierk1", grid={"theta": (0, 1, 3)}),
    "range ierk3-1": lambda: ierk.range("ierk3-1"),
    "range ierk2-1 --param a33 --param c2": lambda: ierk.range("ierk2-1", param=["a33", "c2"]),
    "scan ierk3-1 --grid a55=-1/2:2:11": lambda: ierk.scan("ierk3-1", {"a55": (Fraction(-1, 2), 2, 11)}),
    "simulate es4-7 ars222 --tau 0.5 --final-time 2 --reference ierk3-2": lambda: ierk.simulate(
        "es4-7", "ars222", tau=0.5, final_time=2, reference="ierk3-2"
    ),
    "embed ars443": lambda: ierk.embed("ars443").report,
    "design --order 2 --stages 3 --seed 1": lambda: ierk.design(order=2, stages=3, seed=1).report,
}


def assert_typed(value, hint, place):
    origin, inner = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        if value is not None:
            assert_typed(value, inner[0], place)
    elif origin is typing.Literal:
        assert value in inner, place
    elif origin is list:
        assert isinstance(value, list), place
        for item in value:
            assert_typed(item, inner[0], place)
    elif isinstance(value, np.ndarray):
        assert hint == ierk.results.Floats, place
    elif hint is not typing.Any:
        assert isinstance(value, hint), place
        for name, field in typing.get_type_hints(hint).items() if isinstance(value, Record) else ():
            assert_typed(getattr(value, name), field, f"{place}.{name}")


@pytest.mark.parametrize("line", CALLS)
def test_a_result_has_the_text_the_fields_and_the_status_of_the_command(line):
    result, text = CALLS[line](), command(line)
    assert str(result) == text.stdout.partition("\nAdd -o FILE")[0].rstrip("\n")
    assert result.holds == (text.returncode == 0)
    fields = json.loads(command(f"{line} --format json").stdout)
    assert result.to_dict() == fields and set(fields) <= set(dir(result))
    assert_typed(result, type(result), line)


def test_the_paper_s_values():
    assert ierk.check(ierk.load("ierk3-1", a55="0.8")).energy.verdict == "stable"
    assert ierk.check(ierk.load("ierk3-1", a55="0.7")).energy.verdict == "not_semidefinite"
    assert ierk.range("ierk3-1").intervals[0].lower.inward == "0.717375"
    with pytest.raises(AttributeError, match="verdikt"):
        _ = ierk.check("ars111").energy.verdikt


def test_a_scan_gives_its_points_as_an_array():
    table = ierk.scan("ierk1", {"theta": (0, 1, 5)}).table()
    assert table["theta"][table["verdict"] == "stable"].tolist() == [0.5, 0.75, 1]
    assert table["rate_slope"] == pytest.approx(table["theta"] - 0.5)


def test_a_saved_proof_is_verified(tmp_path):
    path = tmp_path / "proof.json"
    assert ierk.certify(ierk.load("ars111"), kappa="0.6", output=path).verdict == "stable"
    assert ierk.verify(path).holds and ierk.verify(path).stable_at.fraction() == Fraction(3, 5)
    assert ierk.certify("ars111", kappa="0.4").verdict == "unstable"


def test_design_and_fit_give_methods():
    found = ierk.design(order=3, stages=5, seed=1)
    b, c = found.explicit.exact.b, found.explicit.exact.c
    assert [sum(x * y**k for x, y in zip(b, c, strict=True)) for k in range(3)] == [1, 0.5, Fraction(1, 3)]
    assert found.implicit.A.shape == (5, 5) and ierk.check(found).energy.verdict == "stable"
    assert ierk.check(ierk.fit(ierk.load("ierk4-a2"), order=4, exact=True)).order.exact == 4
    with pytest.raises(ierk.NotFound) as missed:
        ierk.design(order=3, stages=4, starts=2)
    assert not missed.value.report.holds


def test_design_takes_a_kappa_and_embed_adds_weights():
    found = ierk.embed(ierk.design(order=2, stages=3, kappa=0.75, starts=4))
    assert ierk.certify(found, kappa=0.75).verdict == "stable"
    for part in (found.implicit.exact, found.explicit.exact):
        assert sum(part.b_embedded) == 1 and found.embedded_order == 1
    with pytest.raises(ierk.NotFound):
        ierk.embed("ars111")


def test_methods_of_one_name_stay_apart_in_a_simulation():
    one, other = (ierk.load("ierk1", theta=theta) for theta in (0.5, 1))
    together = ierk.simulate(one, other, tau=0.5, final_time=2)
    for run, method in zip(together.runs, (one, other), strict=True):
        assert (run.energy == ierk.simulate(method, tau=0.5, final_time=2).runs[0].energy).all()
    assert (together.runs[0].energy[1:] != together.runs[1].energy[1:]).all()


def test_plots_are_pictures_that_a_notebook_shows(tmp_path):
    scan, flow = ierk.scan("ierk1", {"theta": (0, 1, 5)}), ierk.simulate("ars111", tau=1, final_time=3)
    for result in (scan, flow, ierk.certify("ierk1", grid={"theta": (0.5, 1, 2)})):
        assert "<img" in result._repr_html_()
        assert ElementTree.fromstring(result.plot()._repr_svg_()).tag.endswith("svg")
    ierk.check("ars222").plot().save(tmp_path / "regions.svg")
    assert ElementTree.parse(tmp_path / "regions.svg").getroot().tag.endswith("svg")
    assert "&lt;b&gt;" in ierk.check(ierk.Method([[1]], name="<b>"))._repr_html_()


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("check ars444", lambda: ierk.load("ars444")),
        ("check ierk3-1 --set a66=1", lambda: ierk.load("ierk3-1", a66=1)),
        ("range ars222", lambda: ierk.range("ars222")),
        ("certify ars222 --kappa=-1", lambda: ierk.certify("ars222", kappa=-1)),
        ("simulate ars222 --tau 0", lambda: ierk.simulate("ars222", tau=0)),
        ("design --order 9 --stages 3", lambda: ierk.design(order=9, stages=3)),
        ("convert ssp2-222 --to dedalus", lambda: ierk.convert("ssp2-222", "dedalus")),
        ("check ars222 --ordre=2", lambda: ierk.check("ars222", ordre=2)),
    ],
)
def test_bad_input_raises_the_command_line_s_message(line, call):
    with pytest.raises(ValueError) as error:
        call()
    done = command(line)
    assert done.returncode == 2 and f"error: {str(error.value).splitlines()[0]}\n" in done.stderr


def test_what_could_be_misread_is_refused():
    with pytest.raises(ValueError, match="low, high, count"):
        ierk.scan("ierk1", {"theta": np.arange(3)})
    with pytest.raises(ValueError, match="theta"):
        ierk.load("ierk1", theta=[1, 2])
    with pytest.raises(TypeError, match="verdict"):
        bool(ierk.certify("ars343"))


def test_methods_and_results_pass_between_processes():
    members = [ierk.load("ierk1", theta=theta) for theta in (0.25, 1)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        results = pool.map(ierk.check, members)
    assert [result.energy.verdict for result in results] == ["not_semidefinite", "stable"]
    assert results[1].plot() == ierk.check(members[1]).plot()


def test_a_warning_points_at_the_caller_and_nothing_is_printed(capfd):
    with pytest.warns(ierk.IerkWarning, match="a55") as caught:
        ierk.convert("ierk3-1", "c", digits=17)
    assert caught[0].filename == __file__ and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "call",
    [
        "ierk.design(order=5, stages=12, starts=10**6)",
        "ierk.simulate('es5', tau=2e-5, points=4096, every=10**5)",
        "ierk.certify('ierk3-1', grid={'a55': (1, 2, 1000)}, every_stage=True)",
    ],
)
def test_a_long_call_frees_the_interpreter_and_stops_on_ctrl_c(call):
    """The signal comes from a Python thread, which can run only if the call has released the GIL."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            eval(call)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert ierk.check("ars111").order.exact == 1


def test_the_tour_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(ROOT / "examples/tour.py"))
    assert all(run.monotone for run in names["simulation"].runs)
    assert "b_embedded" in Path("mine.c").read_text() and Path("energy.svg").exists()


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_s_python_runs(page, tmp_path, monkeypatch):
    """A comment that starts with a string is the value of its line."""
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL))
    exec(re.sub(r'^(\S.*?) +# (".*?").*', r"assert \1 == \2", code, flags=re.MULTILINE), {})
