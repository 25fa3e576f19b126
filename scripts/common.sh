# Sourced by the other scripts. It moves to the root of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
target=${CARGO_TARGET_DIR:-$PWD/target}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of some Debian packages that are missing, and says so first.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This needs the equivalents of Debian's $*; please install them." >&2
        return 1
    fi
    local missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing with apt-get: ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs Python packages into a virtual environment under the build folder, and puts it on PATH.
python_tools() {
    command -v python3 >/dev/null || install_packages python3
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    [ -x "$target/venv/bin/pip" ] || python3 -m venv "$target/venv"
    "$target/venv/bin/pip" install --quiet "$@"
    PATH=$target/venv/bin:$PATH
}

# Builds the Python module with pip, and installs it: install_module VENV SOURCE [PROFILE].
# The default profile is that of the tests, which builds faster than a release.
install_module() {
    CARGO_TARGET_DIR=$target MATURIN_PEP517_ARGS="--profile ${3:-dev}" \
        "$1/bin/pip" install --quiet --force-reinstall "$2"
}

# Unpacks a Debian package into a folder, without installing it or what it depends on:
# unpack_package FOLDER PACKAGE [ARCHITECTURE]. It keeps package lists of its own, so that another
# architecture leaves no trace on the system. A folder that exists is taken to be complete.
unpack_package() {
    local folder=$1 package=$2 work=$1.partial
    [ ! -d "$folder" ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "This needs apt-get, to fetch Debian's $package." >&2
        return 1
    fi
    local architecture=${3:-$(dpkg --print-architecture)}
    echo "Unpacking $package for $architecture into $folder"
    rm -rf "$work"
    mkdir -p "$work/lists/partial" "$work/cache"
    local apt=(
        apt-get -qq -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache"
        -o Dir::State::status=/dev/null -o "APT::Sandbox::User=$(id -un)"
        -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    )
    "${apt[@]}" update
    (cd "$work" && "${apt[@]}" download "$package")
    dpkg -x "$work"/*.deb "$work/files"
    mv "$work/files" "$folder"
    rm -rf "$work"
}

# Installs Dawn, which holds Tint and Microsoft's shader compilers, and sets `dawn` to its folder.
install_dawn() {
    local version=0.6.2
    local prefix=$target/tools/dawn-$version
    command -v npm >/dev/null || install_packages nodejs npm
    dawn=$prefix/node_modules/webgpu
    [ -d "$dawn" ] ||
        npm install --silent --ignore-scripts --no-audit --no-fund --prefix "$prefix" "webgpu@$version"
}

# Writes the complete WGSL of every kernel, and sets `shaders` to the folder. SHADERS names another.
write_shaders() {
    shaders=${SHADERS:-$target/shaders}
    [ -z "${SHADERS:-}" ] || return 0
    # This builds the binary as the tests do, so the dependencies are not built a second time.
    cargo test --locked --no-run
    rm -rf "$shaders"
    mkdir -p "$shaders"
    "$target/debug/cosidon" shaders "$shaders"
}
