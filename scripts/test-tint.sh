#!/usr/bin/env bash
# Puts every shader through Tint, Chrome's WGSL compiler. Unlike naga, it checks that all threads
# of a workgroup reach each barrier.
source "$(dirname "$0")/common.sh"

install_dawn
write_shaders
node scripts/tint.mjs "$dawn" "$shaders"/*.wgsl
