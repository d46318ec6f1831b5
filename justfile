# List the recipes.
default:
    @just --list

# Run the tests.
test:
    cargo test --workspace

# Run everything that CI runs.
ci:
    .ci/run

# Recompute the pages and plots in reports/.
reports:
    cargo run --release -- report -o reports

# Time the binary beside Python peers, all rows or the named ones.
bench *rows:
    cargo build --release
    bench/setup.sh peers
    .venv/bin/python bench/compare.py {{ rows }}

# Measure how time and peak memory grow with the input.
growth *series:
    cargo build --release
    python3 bench/growth.py {{ series }}

# Time the inner kernels.
kernels *filter:
    cargo bench -p ierk --bench kernels -- {{ filter }}

# Install from this repository and from the packaged crates, and run each binary in an empty folder.
install-test:
    tests/install.sh

# Run the searches in crates/ierk-report/data again (about 15 minutes of CPU time).
searches:
    cargo run --release -p ierk-design --example searches -- crates/ierk-report/data
