# List the recipes.
default:
    @just --list

# Run the tests.
test:
    cargo test --workspace

# Run everything that CI runs.
ci:
    .ci/run

# Compare the reading of generated programs with the real languages; `julia` can be named too.
differential count="1000" *languages="python c cpp fortran octave": (_install "numpy")
    cargo build
    .venv/bin/python tests/differential/run.py {{ languages }} --count {{ count }} --seed "$(date +%s)"

# Recompute the pages and plots in reports/.
reports:
    cargo run --release -- report -o reports

# Test the Python package and the exports for ARKODE, PETSc and diffrax.
python *arguments:
    tests/python/setup.sh
    .venv/bin/pytest {{ arguments }}

# Test the Dedalus export and its example, with Dedalus from conda-forge. Needs micromamba.
dedalus environment="target/dedalus":
    tests/python/setup.sh
    [ -d {{ environment }} ] || micromamba create -y -p "$(realpath -m {{ environment }})" -c conda-forge python=3.12 dedalus=3 mpich matplotlib-base pytest
    PYTHONPATH=crates/ierk-python/python {{ environment }}/bin/python -m pytest -m dedalus tests/python/test_solvers.py

# Build one wheel for Python 3.10 and later into dist/.
wheel: (_install "'maturin>=1.9,<2'")
    .venv/bin/maturin build --release --out dist

# Time the binary beside Python peers: the named rows, or all rows and `growth` for docs/performance.md.
bench *rows: (_install "-r bench/requirements.txt")
    cargo build --release
    .venv/bin/python bench/compare.py {{ rows }}
    {{ if rows == "" { "python3 bench/growth.py" } else { "" } }}

# Measure how time and peak memory grow with the input: the named series, or all for docs/performance.md.
growth *series:
    cargo build --release
    python3 bench/growth.py {{ series }}

# Time the inner kernels.
kernels *filter:
    cargo bench -p ierk --bench kernels -- {{ filter }}

# Install from this repository, the packaged crates and the wheel, and run each in an empty folder.
install-test:
    tests/install.sh

# Run the searches in crates/ierk-report/data again (about 50 minutes of CPU time).
searches:
    cargo run --release -p ierk-design --example searches -- crates/ierk-report/data

_install packages:
    [ -d .venv ] || python3 -m venv .venv
    .venv/bin/pip install --quiet --disable-pip-version-check {{ packages }}
