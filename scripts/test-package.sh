#!/usr/bin/env bash
# Installs the packaged crate, and the last commit by its git URL, and runs both away from the checkout.
# It needs an adapter; scripts/test.sh sets one up.
source "$(dirname "$0")/common.sh"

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
echo "package: 2 passed, 0 failed"
