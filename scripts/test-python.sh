#!/usr/bin/env bash
# Builds the Python module as `pip install .` does, and runs its tests. Arguments go to pytest.
source "$(dirname "$0")/common.sh"

python_tools 'pytest>=8' 'mypy>=1.11' numpy python-flint
# The tests compare the module with the command.
cargo test --locked --no-run
install_module "$target/venv" .
COSIDON=$target/debug/cosidon python -m pytest -q -rs "$@"
