#!/usr/bin/env bash
# Runs a benchmark on a release build: benches/run.sh flint|gpu|hunt|per_word|scaling|search|seeds [--help]
source "$(dirname "$0")/../scripts/common.sh"

name=${1:?name a benchmark: flint, gpu, hunt, per_word, scaling, search or seeds}
shift
cargo build --release --locked
[ -x /usr/bin/time ] || install_packages time
if [ "$name" = flint ]; then
    python_tools python-flint
    install_module "$target/venv" . release
fi
COSIDON=$target/release/cosidon python3 "benches/bench_$name.py" "$@"
