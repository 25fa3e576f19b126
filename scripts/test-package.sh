#!/usr/bin/env bash
# Installs the command and the Python module, each from the checkout and from the last commit's git URL,
# and runs them away from the checkout.
# It needs an adapter; scripts/test.sh sets one up.
source "$(dirname "$0")/common.sh"

# This makes sure that Python can make the clean environments below.
python_tools pip
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo package --locked --no-verify --allow-dirty --target-dir "$scratch/build"
tar -xzf "$scratch"/build/package/cosidon-*.crate -C "$scratch"
cd "$scratch"
# Sharing the build folder only spares compiling the dependencies again.
cargo install --debug --locked --target-dir "$target" --root from-crate --path cosidon-*/
cargo install --debug --locked --target-dir "$target" --root from-git --git "file://$checkout" cosidon
rm -r cosidon-*/

for root in from-crate from-git; do
    "$root/bin/cosidon" table --backend gpu >table.txt
    grep -q 1.318446971 table.txt
    grep -q 'Back end: gpu' table.txt
    "$root/bin/cosidon" records --users 7 -o record.json >/dev/null
    "$root/bin/cosidon" check record.json
done

for source in "$checkout" "git+file://$checkout"; do
    python3 -m venv --clear clean
    install_module clean "$source"
    grep -q '^Tag: cp39-abi3-' clean/lib/python*/site-packages/cosidon-*.dist-info/WHEEL
    clean/bin/python -c 'import cosidon; print(cosidon.improve(cosidon.Seed.paper(2), "paper").rate)' >rate.txt
    grep -q 1.318446971 rate.txt
done

# A plain `cargo build` must need no Python.
cargo tree --locked --manifest-path "$checkout/Cargo.toml" --edges all >tree.txt
if grep -q pyo3 tree.txt; then
    echo "The default build depends on PyO3." >&2
    exit 1
fi
echo "package: 5 passed, 0 failed"
