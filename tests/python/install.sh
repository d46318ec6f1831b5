#!/usr/bin/env bash
# Installs the committed package from a git URL and as a wheel, and runs the manual's lines in an empty folder.
set -euo pipefail
repository=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$repository/target/install}" PIP_DISABLE_PIP_VERSION_CHECK=1

try() {
    mkdir "$scratch/$1/empty"
    cd "$scratch/$1/empty"
    ../bin/ierk range ierk3-1 | grep -F '0.717375 ≤ a55 ≤ 1.74727'
    # The manual's first block, in which a comment that is a string is the value of its line.
    sed -n '/^```python/,/^```$/{/^```$/q;/^```/!p}' "$repository/docs/python.md" |
        sed -E 's/^(.*)  # (".*")$/assert \1 == \2/' | ../bin/python -
    ../bin/python "$repository/examples/tour.py" >/dev/null
}

python3 -m venv "$scratch/git"
"$scratch/git/bin/pip" install --quiet "git+file://$repository"
try git

"$scratch/git/bin/pip" install --quiet 'maturin>=1.9,<2'
(cd "$repository" && "$scratch/git/bin/maturin" build --release --out "$scratch/dist")
python3 -m venv "$scratch/wheel"
"$scratch/wheel/bin/pip" install --quiet --only-binary :all: "$scratch"/dist/ierk-*-abi3-*.whl
try wheel
