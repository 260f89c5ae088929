# The libraries for C, C++, Fortran and Python.

# install_libraries PREFIX
install_libraries() {
  local prefix=$1 built=$target/library/libphotism_capi version shared=libphotism.so.0 suffix=so file
  need_compilers
  (cd "$root" && cargo build --locked --profile library --package photism-capi --target-dir "$target")
  version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")
  [[ $(uname) != Darwin ]] || shared=libphotism.0.dylib suffix=dylib
  mkdir -p "$prefix"/{include,lib/pkgconfig,lib/cmake/photism,share/doc/photism} || fail "cannot write into $prefix"
  # `install` replaces a file, where `cp` would change it under the programs that are running it.
  install -m 644 "$root"/crates/capi/include/photism.{h,f90} "$prefix/include"
  install -m 644 "$root"/LICENSE-{APACHE,MIT} "$prefix/share/doc/photism"
  print_notices --package photism-capi >"$prefix/share/doc/photism/LICENSE-THIRD-PARTY"
  install -m 644 "$built.a" "$prefix/lib/libphotism.a"
  install -m 755 "$built.$suffix" "$prefix/lib/$shared"
  ln -sf "$shared" "$prefix/lib/libphotism.$suffix"
  for file in pkgconfig/photism.pc cmake/photism/photism-config{,-version}.cmake; do
    sed "s/@VERSION@/$version/; s/@SHARED@/$shared/" "$root/crates/capi/packaging/${file##*/}" >"$prefix/lib/$file"
  done
}

# pyproject.toml puts every LICENSE-* into the wheel.
write_wheel_notices() {
  need_rust
  print_notices --package photism-python --features bundled-hdf5 >"$root/LICENSE-THIRD-PARTY"
}

# build_wheel MATURIN_ARGUMENTS
build_wheel() {
  need_compilers
  need_python "maturin>=1.9,<2" "cmake>=3.26" ninja
  rm -rf "$target/wheels"
  write_wheel_notices
  # HDF5_DIR would take the place of the bundled HDF5.
  (cd "$root" && unset HDF5_DIR && maturin build --target-dir "$target" --out "$target/wheels" "$@")
  rm "$root/LICENSE-THIRD-PARTY"
}

# install_for_tests MATURIN_ARGUMENTS: installs as users do, under target/prefix and into the Python environment.
install_for_tests() {
  need_python --requirement "$root/tests/embedding/requirements.txt"
  build_wheel "$@"
  need_python --force-reinstall --no-deps "$target"/wheels/*.whl
  export PREFIX=$target/prefix
  rm -rf "$PREFIX"
  install_libraries "$PREFIX"
}

task_install() {
  if [[ $# == 1 && $1 == --prefix=?* ]]; then set -- --prefix "${1#*=}"; fi
  [[ $# == 2 && $1 == --prefix && -n $2 ]] || refuse "usage: ./x install --prefix DIR"
  install_libraries "$2"
  local prefix
  prefix=$(cd "$2" && pwd)
  say "installed. Give CMake -DCMAKE_PREFIX_PATH=$prefix, or set PKG_CONFIG_PATH=$prefix/lib/pkgconfig"
}
