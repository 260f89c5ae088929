# The benchmarks.

task_bench() {
  need_build_tools
  cd "$root"
  if [[ ${1-} == --embedding ]]; then
    install_for_tests
    cargo build --locked --profile library --package photism-calculators --example time_batch
    exec python benches/embedding/compare.py "$target/library/examples/time_batch" "$PREFIX"
  fi
  if [[ ${1-} == --scaling ]]; then
    cargo build --locked --release --package photism-scaling --package photism
    cd "$OLDPWD"
    exec "$target/release/photism-scaling" "${@:2}"
  fi
  cargo bench --locked --package photism --bench kernels -- "$@"
}
