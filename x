#!/usr/bin/env bash
# Set-up and tasks. Each task first installs what it lacks, and says so.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

usage() {
  cat <<'END'
./x run             builds Photism and runs the H II region example into runs/
./x run ARGUMENTS   the same as `photism run ARGUMENTS`
./x build           builds target/release/photism
./x test            runs the linters and every test
./x bench [FILTER]  runs the benchmarks
END
}

say() { echo "x: $*" >&2; }
fail() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

# install WHAT APT_PACKAGES DNF_PACKAGES BREW_PACKAGES
install() {
  local what=$1 command=() packages
  if has apt-get; then
    command=(env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends) packages=$2
  elif has dnf; then
    command=(dnf install -y) packages=$3
  elif has brew; then
    command=(brew install) packages=$4
  else
    fail "$what is missing, and there is no apt, dnf or brew. Install it (Debian calls it: $2) and run this again."
  fi
  local names
  read -ra names <<<"$packages"
  local manual="Run this as root, then try again: ${command[*]} $packages"
  if [[ ${command[0]} != brew && $(id -u) != 0 ]]; then
    has sudo || fail "$what is missing. $manual"
    command=(sudo "${command[@]}")
  fi
  say "installing $what: ${command[*]} $packages"
  if has apt-get && [[ -z ${lists_updated-} ]]; then
    if [[ ${command[0]} == sudo ]]; then sudo apt-get update -qq; else apt-get update -qq; fi || say "apt-get update failed"
    lists_updated=yes
  fi
  "${command[@]}" "${names[@]}" >&2 || fail "could not install $what. $manual"
}

has_hdf5() {
  [[ -n ${HDF5_DIR-} ]] || pkg-config --exists hdf5 2>/dev/null || [[ -e /usr/include/H5pubconf.h ]] ||
    { has brew && brew list hdf5 >/dev/null 2>&1; }
}

need_rust() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' "$root/Cargo.toml")
  has cargo || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
  if ! has cargo; then
    has curl || install curl "curl ca-certificates" curl curl
    say "installing Rust with rustup, from https://sh.rustup.rs, into your home folder"
    curl --proto '=https' --max-time 120 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2 ||
      fail "could not install Rust. Install Rust 1.$wanted or later from https://rustup.rs and run this again."
  fi
  found=$(cargo --version | sed 's/^cargo 1\.\([0-9]*\).*/\1/')
  ((found >= wanted)) || fail "Rust 1.$wanted or later is needed, and this is 1.$found. Run: rustup update stable"
}

need_build_tools() {
  has cc || install "a C linker" "gcc libc6-dev" gcc gcc
  has pkg-config || install pkg-config pkg-config pkgconf-pkg-config pkgconf
  has_hdf5 || install HDF5 libhdf5-dev hdf5-devel hdf5
  need_rust
}

need_linters() {
  has shellcheck || install ShellCheck shellcheck ShellCheck shellcheck
  if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
    say "installing rustfmt and clippy: rustup component add rustfmt clippy"
    rustup component add rustfmt clippy || fail "could not install rustfmt and clippy. Install both and run this again."
  fi
}

build() {
  need_build_tools
  (cd "$root" && cargo build --release --locked --package photism)
}

task=${1-help}
shift || true
case $task in
  build) build ;;
  run)
    build
    (($# > 0)) || set -- --example hii_region
    (cd "$root" && target=$(cd "${CARGO_TARGET_DIR:-target}" && pwd) && cd "$OLDPWD" && exec "$target/release/photism" run "$@")
    ;;
  test)
    need_build_tools
    need_linters
    cd "$root"
    shellcheck x .ci/run
    cargo fmt --check
    cargo clippy --locked --all-targets -- -D warnings
    # The core alone, as a host without the standard library takes it.
    cargo clippy --locked --package photism-core --no-default-features --features serde -- -D warnings
    cargo clippy --locked --package photism-core --no-default-features --features alloc -- -D warnings
    cargo test --locked "$@"
    ;;
  bench)
    need_build_tools
    cd "$root"
    cargo bench --locked --package photism --bench kernels -- "$@"
    ;;
  help | -h | --help) usage ;;
  *) usage >&2; exit 2 ;;
esac
