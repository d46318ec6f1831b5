"""Run generated programs in the real languages, and require of ierk the same A and b, or a refusal.

Each LANGUAGE.txt is a grammar: `[name]` starts the alternatives that `$name` stands for, one on each line.
`\\n` is a line end, and `$u` is a number that is new in each alternative.
"""

import argparse
import collections
import itertools
import json
import math
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

HERE = Path(__file__).parent
# Single precision is the coarsest arithmetic in the grammars.
TOLERANCE = 1e-5
# These mostly take their first alternative, so that one refusal does not hide the other traps of a program.
PLAIN = {"x", "v", "m", "r", "declare"}


def programs(language: str, seed: int) -> Iterator[str]:
    sections = re.split(r"^\[(\w+)\]\n(?!\[\w+\]\n)", (HERE / f"{language}.txt").read_text(), flags=re.MULTILINE)
    grammar = {name: body.splitlines() for name, body in zip(sections[1::2], sections[2::2], strict=True)}
    symbol = re.compile(r"\$(" + "|".join(sorted(grammar, key=len, reverse=True)) + ")")
    chance, numbers = random.Random(seed), itertools.count(10)

    def expanded(name: str) -> str:
        is_plain = name in PLAIN and chance.random() < 0.85
        text = grammar[name][0] if is_plain else chance.choice(grammar[name])
        text = text.replace("\\n", "\n").replace("$u", str(next(numbers) % 9000))
        return "\n".join(map(filled, text.split("\n")))

    def filled(line: str) -> str:
        indent = line[: len(line) - len(line.lstrip())]
        return symbol.sub(lambda found: expanded(found[1]).replace("\n", "\n" + indent), line)

    while True:
        yield expanded("program") + "\n"


def output(command: list[str | Path], seconds: int = 20) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=seconds, check=False).stdout
    except subprocess.TimeoutExpired:
        return ""


def interpreted(command: list[str], driver: str) -> Callable[[list[Path]], str]:
    """One process runs all programs, since it takes long to start."""

    def run(files: list[Path]) -> str:
        script = files[0].with_stem("driver")
        script.write_text(driver.replace("FILES", ", ".join(json.dumps(str(file)) for file in files)))
        return output([*command, script], 60 + len(files))

    return run


def compiled(command: list[str], with_printing: Callable[[str], str]) -> Callable[[list[Path]], str]:
    def run(file: Path) -> str:
        source, binary = file.with_stem("driver"), file.with_name("program")
        source.write_text(with_printing(file.read_text()))
        binary.unlink(missing_ok=True)
        output([*command, source, "-w", "-lm", "-o", binary])
        return f"\nresult {file} {output([binary], 2)}\n" if binary.exists() else ""

    return lambda files: "".join(map(run, files))


PYTHON = """import numpy
for file in [FILES]:
    try:
        exec(open(file).read(), names := {"__name__": "__main__"})
        A, b = (numpy.array(names[name], dtype=float) for name in "Ab")
        assert A.shape == (3, 3) and b.shape == (3,)
        print("\\nresult", file, *A.flat, *b)
    except Exception:
        pass
"""
OCTAVE = """1;
function one(file)
  source(file);
  if isequal(size(A), [3 3]) && numel(b) == 3 && isreal(A) && isreal(b)
    printf("%.17g ", double(A'), double(b));
  end
end
for file = {FILES}
  printf("\\nresult %s ", file{1});
  try, one(file{1}); end
  clear -global
end
"""
JULIA = """for file in [FILES]
    try
        names = Module()
        Base.include(names, file)
        A, b = Core.eval(names, :(A, b))
        size(A) == (3, 3) && println("\\nresult $file ", join(Float64.([vec(permutedims(A)); vec(b)]), " "))
    catch
    end
end
"""
C = """#undef main
#include <stdio.h>
int main(void) {
  program();
  for (int k = 0; k < 12; k++) printf("%.17g ", k < 9 ? A[k / 3][k % 3] : 1.0 * b[k - 9]);
}
"""
FORTRAN = "print '(12es26.16e3)', transpose(a), b"


def with_main(text: str) -> str:
    return "#define main program\n#define setup program\n" + text + C


LANGUAGES = {
    "python": (".py", interpreted([sys.executable], PYTHON)),
    "c": (".c", compiled(["gcc"], with_main)),
    "cpp": (".cpp", compiled(["g++", "-std=c++17"], with_main)),
    "fortran": (".F90", compiled(["gfortran", "-fcheck=bounds"], lambda text: text.replace("!PRINT", FORTRAN))),
    "octave": (".m", interpreted(["octave-cli", "--norc", "--quiet"], OCTAVE)),
    "julia": (".jl", interpreted(["julia", "--startup-file=no", "--compile=min", "-O0"], JULIA)),
}


def results(printed: str) -> Iterator[tuple[Path, list[float]]]:
    """The numbers of each program that ran to its end."""
    for file, words in re.findall(r"^result (\S+) (.*)", printed, flags=re.MULTILINE):
        try:
            numbers = [float(word) for word in words.split()]
        except ValueError:
            continue
        if len(numbers) == 12 and all(map(math.isfinite, numbers)):
            yield Path(file), numbers


def entries(part: dict[str, list[list[str]]]) -> list[float]:
    rows = [*part["A"], part.get("b", part["A"][-1])]
    rows[-1:-1] = [[]] * (4 - len(rows))
    return [float(Fraction(str(entry))) for row in rows for entry in [*row, "0", "0", "0"][: max(3, len(row))]]


def verdict(ierk: Path, file: Path, numbers: list[float]) -> tuple[str, str]:
    command = [str(ierk), "convert", str(file), "--to", "json", "--digits", "15", "--as-written"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    if done.returncode != 0:
        return "refused" if done.returncode == 2 else "wrong", done.stderr
    method = json.loads(done.stdout)
    parts = [entries(method[role]) for role in ("implicit", "explicit") if role in method]
    for read in parts:
        pairs = zip(read, numbers, strict=False)
        if len(read) == 12 and all(abs(x - y) <= TOLERANCE * max(1, abs(y)) for x, y in pairs):
            return "same", ""
    return "wrong", f"ierk reads {parts}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="+", choices=LANGUAGES)
    parser.add_argument("--ierk", type=Path, default=HERE.parents[1] / "target/debug/ierk")
    parser.add_argument("--count", type=int, default=60, help="programs for each language")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print(f"seed {options.seed}")
    failed = False
    for language in options.languages:
        (extension, run), tally = LANGUAGES[language], collections.Counter[str]()
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, f"p{k}{extension}") for k in range(options.count)]
            for file, text in zip(files, programs(language, options.seed), strict=False):
                file.write_text(text)
            for file, numbers in results(run(files)):
                outcome, details = verdict(options.ierk, file, numbers)
                tally[outcome] += 1
                if outcome == "wrong":
                    print(f"--- {language}\n{file.read_text()}gives      {numbers}\n{details}")
        counts = ", ".join(f"{tally[outcome]} {outcome}" for outcome in ("same", "refused", "wrong"))
        print(f"{language}: {tally.total()} of {options.count} programs ran: {counts}", flush=True)
        # Refusing everything, or a compiler that runs nothing, is no pass.
        failed |= tally["wrong"] > 0 or tally["same"] < options.count / 10
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
