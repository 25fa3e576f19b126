#!/usr/bin/env bash
# Compiles every command's LaTeX with pdflatex, and fails on an overfull box.
source "$(dirname "$0")/common.sh"

command -v pdflatex >/dev/null || install_packages texlive-latex-base
cargo test --locked --test cli -- --ignored pdflatex
