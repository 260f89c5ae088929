# The linters and the tests.

test_rust() {
  need_linters
  # `x` names every file in scripts/, so this checks each of them, with the variables that they share.
  shellcheck --external-sources --check-sourced x .ci/run
  cargo fmt --all --check
  # Cargo finds neither these targets nor the modules that a macro declares.
  find fuzz/targets crates/sim/src/operators -name '*.rs' -exec rustfmt --edition 2024 --check {} +
  cargo clippy --locked --workspace --all-targets -- -D warnings
  # The core alone, as a host without the standard library takes it.
  cargo clippy --locked --package photism-core --no-default-features --features serde -- -D warnings
  cargo clippy --locked --package photism-core --no-default-features --features alloc -- -D warnings
  RUSTDOCFLAGS=-Dwarnings cargo doc --locked --no-deps --lib
  cargo test --locked "$@"
  (($# == 0)) || return 0
  need_mpi
  cargo clippy --locked --workspace --all-targets --features photism/mpi -- -D warnings
  cargo test --locked --features photism/mpi --test program ranks::
}

test_web() {
  build_site
  need_chromium
  (cd web && npm run --silent lint && SITE=$target/web npm test)
}

test_embedding() {
  has c++ || install_packages "a C++ compiler" g++ gcc-c++ gcc
  has gfortran || install_packages "a Fortran compiler" gfortran gcc-gfortran gcc
  { has cmake && has make; } || install_packages CMake "cmake make" "cmake make" cmake
  tool c-header | diff crates/capi/include/photism.h - || fail "photism.h is out of date. Run: ./x header"
  # It only has to link, which takes half as long without optimization.
  cross_build thumbv7em-none-eabihf core --profile tools --package photism-bare-metal
  # In the tests' profile, only HDF5 and the crates above it are compiled again.
  install_for_tests --profile dev --features bundled-hdf5,as-tested
  # mypy reads the scripts that import them.
  need_manual_tools
  ruff check
  ruff format --check
  mypy
  RUST_HOST=$target/debug/examples/host pytest --quiet
}

task_test() {
  need_build_tools
  cd "$root"
  # The other languages' results are compared with this program's, which the Rust tests build.
  export PHOTISM=$target/debug/photism
  case ${1-} in
    --web) cargo test --locked --no-run; test_web ;;
    --embedding) cargo test --locked --no-run; test_embedding ;;
    --hosts) test_hosts ;;
    "") test_rust; test_web; test_embedding ;;
    *) test_rust "$@" ;;
  esac
}
