#!/usr/bin/env bash
# Runs every test: those of the GPU on each graphics interface that has an adapter, and the Python module's.
source "$(dirname "$0")/common.sh"

command -v python3 >/dev/null || install_packages python3
cargo test --locked --no-run

interfaces() {
    "$target/debug/cosidon" devices --json |
        python3 -c 'import json, sys; print(*sorted({a["api"] for a in json.load(sys.stdin)["adapters"]}))'
}

found=$(interfaces)
# On CI both software adapters are required, whatever else the machine has.
if [ -z "$found" ] || { [ -n "${CI:-}" ] && [ "$found" != "gl vulkan" ]; }; then
    echo "An adapter is missing, so Mesa's software adapters are needed."
    install_packages mesa-vulkan-drivers libegl1 libgl1-mesa-dri
    found=$(interfaces)
    [ "$found" = "gl vulkan" ] || { echo "Expected GL and Vulkan adapters, found: ${found:-none}" >&2; exit 1; }
fi

# The GPU tests are the ones that `cargo test` shows as ignored, apart from those of test-latex.sh.
cargo test --locked
for interface in $found; do
    echo "GPU tests on $interface"
    WGPU_BACKEND=$interface cargo test --locked --tests -- --ignored --skip mesa --skip pdflatex
done

# Tests with mesa in their names need both software adapters, and build a faulty driver on one.
if "$target/debug/cosidon" devices | grep -c llvmpipe | grep -qx 2; then
    install_packages gcc libvulkan-dev
    cargo test --locked --tests -- --ignored mesa
else
    echo "Skipped: the tests of failing drivers, which need Mesa's software Vulkan and GL adapters."
fi

scripts/test-python.sh
