#!/usr/bin/env bash
# Runs the example notebook in a Jupyter kernel. Any cell that raises fails it.
source "$(dirname "$0")/common.sh"

python_tools nbclient ipykernel
install_module "$target/venv" .
jupyter execute examples/notebook.ipynb --output "$target/notebook.ipynb"
# The certificate must have been shown as a table and a figure.
grep -q '<table>' "$target/notebook.ipynb"
grep -q '<svg' "$target/notebook.ipynb"
echo "notebook: 1 passed, 0 failed"
