"""Runs and times the binary, and writes the tables of the manual."""

import argparse
import json
import os
import platform
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[1]
MANUAL = ROOT / "docs/performance.md"
# The seconds for which one side of a race runs before the other.
TURN = 0.2


def timed(work: Callable[[], T], budget: float) -> tuple[list[float], T]:
    """The wall times of as many calls as start within `budget` seconds, and the last result."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        if sum(times) >= budget:
            return times, result


class Ierk:
    """The binary, run in a scratch folder."""

    def __init__(self, path: Path) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        # A copy, as `cargo install` makes. Linux maps the file that the linker has just written more slowly.
        self.path = Path(shutil.copy(path, self.folder))

    def run(self, line: str, wrapper: Iterable[str] = ()) -> str:
        """Its output for these arguments. Status 1 is an answer too."""
        command = [*wrapper, str(self.path), *line.split()]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8")
        if done.returncode not in (0, 1):
            raise RuntimeError(f"ierk {line}: {done.stderr.strip()}")
        return done.stdout

    def json(self, line: str) -> dict[str, Any]:
        return dict(json.loads(self.run(f"{line} --format json")))

    def _process(self, line: str) -> Callable[[], object]:
        """Runs the whole process, from its spawning to its exit. Its output is discarded."""
        self.run(line)  # A failure must not be timed as an answer.
        command = [str(self.path), *line.split()]
        discard = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
        return lambda: os.waitpid(os.posix_spawn(self.path, command, os.environb, file_actions=discard), 0)

    def time(self, line: str) -> float:
        return statistics.median(timed(self._process(line), budget=1.0)[0])

    def race(self, line: str, peer: Callable[[], T], budget: float = 6.0) -> tuple[float, float, T]:
        """The median seconds of each side, and the peer's result. They take turns, to meet the same load."""
        process = self._process(line)
        ours, _ = timed(process, TURN)
        theirs: list[float] = []
        while True:
            times, result = timed(peer, TURN)
            theirs += times
            ours += timed(process, TURN)[0]
            if sum(theirs) >= budget:
                return statistics.median(ours), statistics.median(theirs), result

    def tableau(self, method: str) -> dict[str, Any]:
        return dict(json.loads(self.run(f"convert {method} --to json")))

    def write(self, name: str, tableau: dict[str, Any]) -> str:
        (self.folder / name).write_text(json.dumps(tableau))
        return str(self.folder / name)


class Table:
    """The measurements that the command line picks, printed row by row. All of them replace the manual's table."""

    def __init__(self, description: str | None, names: Iterable[str], *columns: str) -> None:
        known = list(names)
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)} (default: all)")
        parser.add_argument("--ierk", type=Path, default=ROOT / "target/release/ierk", help="the binary")
        options = parser.parse_args()
        if unknown := set(options.names) - set(known):
            parser.error(f"unknown measurement {', '.join(sorted(unknown))}")
        self.ierk, self.names, self._is_whole = Ierk(options.ierk), options.names or known, not options.names
        self._lines: list[str] = []
        self.row(*columns)
        self.row(*["---"] * len(columns))

    def row(self, *cells: str) -> None:
        self._add(f"| {' | '.join(cells)} |")

    def note(self, sentence: str) -> None:
        self._add(f"\n{sentence}")

    def _add(self, line: str) -> None:
        self._lines.append(line)
        print(line, flush=True)

    def save(self, marker: str) -> None:
        """Writes between the comments `marker` and `end` of the manual."""
        self.note(f"Measured on {os.cpu_count()} cores of {processor()}.")
        if self._is_whole:
            before, start, rest = MANUAL.read_text(encoding="utf-8").partition(f"<!-- {marker} -->\n")
            after = rest[rest.index("<!-- end -->") :]
            MANUAL.write_text("\n".join([before + start, *self._lines, "", after]), encoding="utf-8")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return named[1] if named else platform.machine()


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"
