#!/usr/bin/env bash
# Installs the committed code in each way that users will, and runs the result in an empty folder.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# One build folder for all, so that the dependencies are compiled once.
export CARGO_TARGET_DIR="$repository/target/install"

try() {
    mkdir "$scratch/$1/empty"
    (cd "$scratch/$1/empty" && ../bin/ierk range ierk3-1) | grep -F '0.717375 ≤ a55 ≤ 1.74727'
}

cargo install --locked --git "file://$repository" --root "$scratch/git" ierk
try git

git clone --quiet "$repository" "$scratch/clone"
(cd "$scratch/clone" && cargo package --workspace --exclude ierk-python --locked --no-verify)
mkdir "$scratch/crates"
patches=()
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzf "$package" -C "$scratch/crates"
    folder=$(basename "$package" .crate)
    # The packages name each other by version; until they are published, these stand in for the registry.
    [[ $folder == ierk-[a-z]* ]] && patches+=(--config "patch.crates-io.${folder%-*}.path='$scratch/crates/$folder'")
done
cargo install --path "$scratch"/crates/ierk-[0-9]* --root "$scratch/package" "${patches[@]}"
try package

"$repository/tests/python/install.sh"
