#!/usr/bin/env bash
# Installs the Python tools into .venv, and the package itself, unoptimised and editable.
set -euo pipefail
cd "$(dirname "$0")/../.."

tests/python/tools.sh
VIRTUAL_ENV="$PWD/.venv" .venv/bin/maturin develop
