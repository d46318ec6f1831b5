#!/usr/bin/env bash
# Installs the Python packages for `peers` or for `checks` into .venv in the project's root.
set -euo pipefail
cd "$(dirname "$0")/.."
list="requirements-${1:?give peers or checks}.txt"

if ! cmp -s "bench/$list" ".venv/$list"; then
    python3 -m venv .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check -r "bench/$list"
    cp "bench/$list" ".venv/$list"
fi
