# The generators in crates/tools.

# tool NAME ARGUMENTS
tool() {
  cargo run --locked --profile tools --manifest-path "$root/crates/tools/Cargo.toml" --target-dir "$target" --bin "$1" -- "${@:2}"
}

task_header() {
  need_compilers
  local header
  header=$(tool c-header)
  echo "$header" >"$root/crates/capi/include/photism.h"
}
