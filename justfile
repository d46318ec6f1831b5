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
