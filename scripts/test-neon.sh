#!/usr/bin/env bash
# Builds for 64-bit ARM, and runs `selftest` on the NEON kernels under QEMU.
source "$(dirname "$0")/common.sh"

triple=aarch64-unknown-linux-gnu
install_packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user-static

# Unless `rustup target add` has supplied the standard library, Debian's compiler and library do.
if [ ! -d "$(rustc --print target-libdir --target $triple)" ]; then
    install_packages rustc-web
    version=$(dpkg-query -W -f '${Version}' rustc-web)
    sysroot=$target/tools/rust-arm64-$version
    unpack_package "$sysroot" "libstd-rust-web-dev=$version" arm64
    export RUSTC=/usr/bin/rustc
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUSTFLAGS=--sysroot=$sysroot/usr
fi

# Most of the dependencies never run here, so only the arithmetic is worth optimising.
CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
    cargo build --locked --target $triple --target-dir "$target/neon" \
    --config 'profile.dev.incremental=false' \
    --config 'profile.dev.package."*".opt-level=0' \
    --config 'profile.dev.package.num-bigint.opt-level=1' \
    --config 'profile.dev.package.machine-prime.opt-level=1'

report=$target/neon/selftest.txt
qemu-aarch64-static -L /usr/aarch64-linux-gnu "$target/neon/$triple/debug/cosidon" \
    selftest --backend cpu | tee "$report"
grep -q 128-bit "$report" || { echo "selftest did not run the NEON kernels." >&2; exit 1; }
