# Sourced by the other scripts: the Debian packages that each job needs, and their installation.

BUILD_PACKAGES=(g++ cmake ninja-build ccache git libeigen3-dev libopenblas-dev libsuitesparse-dev libscotch-dev
  libfmt-dev zlib1g-dev libcli11-dev nlohmann-json3-dev libzip-dev libexpat1-dev python3 python3-venv)
PYTHON_PACKAGES=(python3-dev)
TEST_PACKAGES=(libgtest-dev libgmock-dev coinor-libclp-dev coinor-libcbc-dev libglpk-dev libsdpa-dev libmumps-seq-dev
  pkgconf dpkg-dev file "${PYTHON_PACKAGES[@]}")
LINT_PACKAGES=(clang-format-19 clang-tidy-19 doxygen)
BENCH_PACKAGES=(coinor-clp coinor-csdp sdpa)

CACHE_DIR="${XDG_CACHE_HOME:-$HOME/.cache}/vexity"

# Messages go to standard error, so that `scripts/run solve FILE --json` prints the JSON object alone.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt. If the build fails, install its equivalents of: $*" >&2
    return
  fi
  local missing=() package
  for package in "$@"; do
    [[ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing Debian packages${as_root:+ with sudo}: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

use_compiler_cache() {
  if command -v ccache >/dev/null; then
    # Relative paths let checkouts in different folders share one cache.
    export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR="$PWD" CCACHE_NOHASHDIR=1
  fi
}

# configure PRESET
configure() {
  use_compiler_cache
  cmake --preset "$1" --log-level=WARNING >/dev/null
}

# build PRESET [TARGET]
build() {
  configure "$1"
  cmake --build --preset "$1" --parallel "$(getconf _NPROCESSORS_ONLN)" ${2:+--target "$2"} >&2
}

# python_environment NAME REQUIREMENTS: puts a cached virtual environment first on PATH.
python_environment() {
  local folder="$CACHE_DIR/$1"
  if ! cmp -s "$2" "$folder/requirements.txt"; then
    echo "Installing the Python packages of $2 into $folder" >&2
    python3 -m venv --clear "$folder"
    "$folder/bin/pip" install --quiet --requirement "$2" >&2
    cp "$2" "$folder/requirements.txt"
  fi
  export PATH="$folder/bin:$PATH"
}

# Runs a command. The sanitizers of Debian 12 cannot start under the widest address randomization of newer kernels.
without_address_randomization() {
  if setarch --addr-no-randomize true 2>/dev/null; then setarch --addr-no-randomize "$@"; else "$@"; fi
}
