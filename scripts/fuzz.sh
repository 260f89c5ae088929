# Fuzzes the readers of users' files.

task_fuzz() {
  need_build_tools
  has c++ || install_packages "a C++ compiler" g++ gcc-c++ gcc
  PATH=$PATH:$target/fuzz/bin
  has cargo-fuzz || { say "installing cargo-fuzz into $target/fuzz"; cargo install cargo-fuzz --root "$target/fuzz"; }
  cd "$root"
  cp Cargo.lock fuzz
  local seeds
  for seeds in fuzz/seeds/*; do
    mkdir -p "$target/$seeds"
    # Sanitizers need a nightly compiler, and the readers have no unsafe code.
    cargo fuzz run --sanitizer none --codegen-units 16 "${seeds##*/}" "$target/$seeds" "$seeds" -- \
      -max_total_time="${1-120}" -timeout=10 -max_len=2048
  done
}
