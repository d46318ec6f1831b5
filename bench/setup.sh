#!/usr/bin/env bash
# Makes .venv in the project's root hold bench/requirements.txt.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! cmp -s bench/requirements.txt .venv/requirements.txt; then
    python3 -m venv .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check -r bench/requirements.txt
    cp bench/requirements.txt .venv/requirements.txt
fi
