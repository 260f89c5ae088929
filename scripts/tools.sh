# The tools that tasks need. Each need_ function installs what is missing.

has_hdf5() {
  [[ -n ${HDF5_DIR-} ]] || pkg-config --exists hdf5 2>/dev/null || [[ -e /usr/include/H5pubconf.h ]] ||
    { has brew && brew list hdf5 >/dev/null 2>&1; }
}

need_rust() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' "$root/Cargo.toml")
  has cargo || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
  if ! has cargo; then
    has curl || install_packages curl "curl ca-certificates" curl curl
    local manual="Install Rust 1.$wanted or later from https://rustup.rs and run this again."
    consents "Rust is missing. Download its installer from https://sh.rustup.rs, and run it" ||
      fail "Rust was not installed. $manual"
    say "installing Rust with rustup, from https://sh.rustup.rs, into your home folder"
    curl --proto '=https' --max-time 120 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2 ||
      fail "could not install Rust. $manual"
  fi
  found=$(cargo --version | sed 's/^cargo 1\.\([0-9]*\).*/\1/')
  ((found >= wanted)) || fail "Rust 1.$wanted or later is needed, and this is 1.$found. Run: rustup update stable"
}

need_compilers() {
  has cc || install_packages "a C linker" "gcc libc6-dev" gcc gcc
  need_rust
}

need_build_tools() {
  has pkg-config || install_packages pkg-config pkg-config pkgconf-pkg-config pkgconf
  has_hdf5 || install_packages HDF5 libhdf5-dev hdf5-devel hdf5
  need_compilers
}

need_linters() {
  has shellcheck || install_packages ShellCheck shellcheck ShellCheck shellcheck
  if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
    say "installing rustfmt and clippy: rustup component add rustfmt clippy"
    rustup component add rustfmt clippy || fail "could not install rustfmt and clippy. Install both and run this again."
  fi
}

need_mpi() {
  { has mpicc && has mpirun; } || { install_packages "Open MPI" "libopenmpi-dev openmpi-bin" openmpi-devel open-mpi; PATH=$PATH:/usr/lib64/openmpi/bin; }
  # The bindings are generated from MPI's header.
  [[ -n ${LIBCLANG_PATH-} || $(uname) == Darwin ]] || compgen -G "/usr/lib/llvm-*/lib/libclang.so" >/dev/null ||
    [[ -e /usr/lib64/libclang.so ]] || install_packages libclang libclang-dev clang-devel llvm
}

need_chromium() {
  [[ -n ${CHROMIUM-} ]] || CHROMIUM=$(command -v chromium chromium-browser google-chrome | head -1) || true
  [[ -n $CHROMIUM ]] || { install_packages Chromium "chromium fonts-dejavu-core" chromium chromium && CHROMIUM=$(command -v chromium chromium-browser | head -1); } || true
  export CHROMIUM
}

# need_python PIP_ARGUMENTS: puts those packages into an environment under target/, and that on the path.
need_python() {
  python3 -c 'import ensurepip' 2>/dev/null || install_packages Python "python3 python3-venv" python3 python
  [[ -x $target/venv/bin/pip ]] || { say "making a Python environment in $target/venv"; python3 -m venv "$target/venv"; }
  PATH=$target/venv/bin:$PATH
  pip install --quiet --disable-pip-version-check "$@" >&2
}
