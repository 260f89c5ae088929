# Builds for targets without an operating system.

has_target() { [[ -d $(rustc --print target-libdir --target "$1") ]]; }

# rustup hangs without a network, so its attempt is bounded, and a failure is remembered.
add_target() {
  local refused=$target/no-rustup-target
  has rustup && [[ ! -e $refused ]] || return 1
  say "installing Rust's target $1: rustup target add $1"
  rustup target add "$1" >&2 &
  local rustup=$! seconds
  for ((seconds = 0; seconds < 60; seconds++)); do
    kill -0 "$rustup" 2>/dev/null || break
    sleep 1
  done
  kill "$rustup" 2>/dev/null || true
  wait "$rustup" || { mkdir -p "$target" && touch "$refused" && false; }
}

# cross_build TARGET STANDARD_CRATES ARGUMENTS: `cargo build` for a target without an operating system.
cross_build() {
  local triple=$1 standard=$2 linker
  shift 2
  need_compilers
  local arguments=(build --locked --target "$triple" --manifest-path "$root/Cargo.toml" --target-dir "$target" "$@")
  if has_target "$triple" || add_target "$triple"; then
    cargo "${arguments[@]}"
    return
  fi
  has apt-get || fail "Rust's target $triple is missing. Run: rustup target add $triple"
  # Debian's Rust comes with the standard library's source, from which any target can be built.
  [[ -d /usr/lib/rustlib/src/rust/library && -x /usr/bin/cargo ]] ||
    install_packages "Debian's Rust, since rustup has no $triple" "rustc-web cargo-web rust-web-src" "" ""
  linker=$(rustc --print target-libdir)/../bin/rust-lld
  [[ -x $linker ]] || { has lld || install_packages "the linker lld" lld lld lld; linker=lld; }
  RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "${arguments[@]}" "-Zbuild-std=$standard" \
    --config "target.$triple.linker='$linker'"
}
