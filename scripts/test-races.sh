#!/usr/bin/env bash
# Runs the GPU tests and `selftest` on SwiftShader, a Vulkan that shares no code with Mesa, under
# the Khronos validation layer. The layer finds data races in workgroup memory, and barriers that
# are missing between dispatches. With arguments, it runs that command instead.
source "$(dirname "$0")/common.sh"

# naga gives workgroup arrays a stride, which does no harm: gfx-rs/wgpu#7696.
known=VUID-StandaloneSpirv-None-10684
# The layer's remarks on its own settings.
remarks='VALIDATION-SETTINGS|WARNING-Setting-Limit-Adjusted'

install_packages libvulkan1
# Debian's own validation layer is too old to detect races. Chromium carries a current one.
unpack_package "$target/tools/chromium" chromium-common
libraries=$target/tools/chromium/usr/lib/chromium
[ $# -gt 0 ] || cargo test --locked --no-run

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cat >"$work/validation.json" <<JSON
{
    "file_format_version": "1.2.0",
    "layer": {
        "name": "VK_LAYER_KHRONOS_validation",
        "type": "GLOBAL",
        "library_path": "$libraries/libVkLayer_khronos_validation.so",
        "api_version": "1.4.0",
        "implementation_version": "1",
        "description": "Validation"
    }
}
JSON

export WGPU_BACKEND=vulkan
export VK_ICD_FILENAMES=$libraries/vk_swiftshader_icd.json
# This keeps Mesa's layer for choosing devices out of the way.
export NODEVICE_SELECT=1

# The layer announces itself on standard output, which the tests of the binary read. So those run
# without it. Tests with "mesa" in their names need that driver.
[ $# -gt 0 ] || cargo test --locked --test cli -- --ignored --skip mesa --skip pdflatex

export VK_LAYER_PATH=$work
export VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation
export VK_LAYER_VALIDATE_SYNC=1
export VK_LAYER_SYNCVAL_SHADER_ACCESSES_HEURISTIC=1
export VK_LAYER_GPUAV_ENABLE=1
export VK_LAYER_GPUAV_SHARED_MEMORY_DATA_RACE=1
export VK_LAYER_CHECK_SHADERS_CACHING=0
export VK_LAYER_DEBUG_ACTION=VK_DBG_LAYER_ACTION_LOG_MSG
export VK_LAYER_REPORT_FLAGS=error,warn,info

# The layer leaves the exit status alone, so its reports are collected. Every process would
# truncate a plain file, so they go through a pipe.
export VK_LAYER_LOG_FILENAME=$work/pipe
mkfifo "$work/pipe"
cat "$work/pipe" >"$work/reports" &
collector=$!
exec 3>"$work/pipe"

status=0
if [ $# -gt 0 ]; then
    "$@" || status=$?
else
    cargo test --locked --lib -- --ignored --skip mesa --skip pdflatex || status=$?
    "$target/debug/cosidon" selftest --backend gpu || status=$?
fi
exec 3>&-
wait $collector

if ! grep -q -- '- GPU-AV' "$work/reports" || grep 'Disabling.*data_race' "$work/reports"; then
    echo "The race detector did not run." >&2
    exit 1
fi
awk -v allowed="$known|$remarks" '
    /^Validation / { wanted = !/^Validation (Information|Layer Info)/ && $0 !~ allowed }
    wanted' "$work/reports" >"$work/faults"
if [ -s "$work/faults" ]; then
    head -n 100 "$work/faults" >&2
    echo "The validation layer made $(grep -c '^Validation ' "$work/faults") reports." >&2
    exit 1
fi
echo "The validation layer found nothing."
exit $status
