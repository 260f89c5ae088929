# Builds and runs the program.

# build [--mpi]
build() {
  need_build_tools
  local arguments=(build --release --locked --package photism)
  [[ ${1-} != --mpi ]] || { need_mpi; arguments+=(--features mpi); }
  (cd "$root" && cargo "${arguments[@]}")
}

# launch RANKS ARGUMENTS
launch() {
  local command=(mpirun -n "$1")
  if [[ $(mpirun --version) == *"Open MPI"* ]]; then
    # Unbound ranks share all cores out among their threads.
    command+=(--oversubscribe --bind-to none)
    [[ $(id -u) != 0 ]] || command+=(--allow-run-as-root)
  fi
  exec "${command[@]}" "$target/release/photism" run "${@:2}"
}

task_build() {
  [[ $* =~ ^(--mpi)?$ ]] || { usage >&2; exit 2; }
  build "$@"
}

task_run() {
  local ranks="" arguments=()
  while (($# > 0)); do
    case $1 in
      --ranks) ranks=${2:-none}; shift ;;
      --ranks=*) ranks=${1#*=} ;;
      *) arguments+=("$1") ;;
    esac
    shift || true
  done
  [[ $ranks =~ ^([1-9][0-9]*)?$ ]] || refuse "--ranks takes a number"
  if ((${#arguments[@]} > 0)); then set -- "${arguments[@]}"; else set -- --example hii_region; fi
  build ${ranks:+--mpi}
  [[ -z $ranks ]] || launch "$ranks" "$@"
  exec "$target/release/photism" run "$@"
}
