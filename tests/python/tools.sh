#!/usr/bin/env bash
# Installs the Python tools into .venv.
set -euo pipefail
cd "$(dirname "$0")/../.."

[ -d .venv ] || python3 -m venv .venv
.venv/bin/pip install --quiet --disable-pip-version-check -r tests/python/requirements.txt
