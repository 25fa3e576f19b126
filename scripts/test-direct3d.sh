#!/usr/bin/env bash
# Translates every shader to HLSL, and compiles it with Microsoft's FXC and DXC under Wine.
# It needs an x86-64 machine. Wine is large, so CI leaves this out: run it when a shader changes.
source "$(dirname "$0")/common.sh"

install_packages wine wine64 gcc-mingw-w64-x86-64-win32
install_dawn
write_shaders
cargo build --locked --example wgsl_to_hlsl

work=$target/tools/direct3d
mkdir -p "$work"
cp "$dawn"/dist/win32-x64/*.dll "$work"
x86_64-w64-mingw32-gcc -Wall -Werror -o "$work/compile-hlsl.exe" scripts/compile-hlsl.c
# Wine has an FXC of its own, which is not the one to test.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='d3dcompiler_47=n;mscoree,mshtml='
trap 'wineserver --wait' EXIT

passed=0
failed=0
for shader in "$shaders"/*.wgsl; do
    for compiler in fxc dxc; do
        name=$(basename "$shader" .wgsl).$compiler
        "$target/debug/examples/wgsl_to_hlsl" $compiler "$shader" >"$work/$name.hlsl"
        if wine "$work/compile-hlsl.exe" $compiler <"$work/$name.hlsl" 2>"$work/$name.log"; then
            echo "$name: ok, $(grep -c warning "$work/$name.log") warnings"
            passed=$((passed + 1))
        else
            cat "$work/$name.log"
            echo "$name: FAILED"
            failed=$((failed + 1))
        fi
    done
done
echo "The HLSL and the compilers' messages are in $work."
echo "Direct3D: $passed passed, $failed failed"
[ $failed = 0 ]
