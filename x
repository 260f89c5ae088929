#!/usr/bin/env bash
# Set-up and tasks. Each task first installs what it lacks, and says so. At a terminal, it asks before it uses sudo or
# runs a downloaded installer.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
target=${CARGO_TARGET_DIR:-target}
[[ $target == /* ]] || target=$root/$target

usage() {
  cat <<'END'
./x run                  builds Photism and runs the H II region example into runs/
./x run ARGUMENTS        the same as `photism run ARGUMENTS`
./x run --ranks N ...    the same on N ranks of MPI
./x build [--mpi]        builds target/release/photism
./x test                 runs the linters and every test
./x test --web           only those of the page, the manual's site and the JavaScript package
./x test --embedding     only those of the libraries for C, C++, Fortran and Python
./x test --hosts         runs MPI between network namespaces, as root; not part of the others
./x bench [FILTER]       runs the benchmarks
./x bench --embedding    times one batch through Rust, C and Python
./x bench --scaling ...  predicts the time of a case on a cluster; --help says how
./x fuzz [SECONDS]       fuzzes each reader of users' files, for two minutes by default
./x docs                 builds the manual's site, into target/manual
./x docs --pictures      first reruns the gallery's quick examples, or those named after it, for their pictures
./x web [PORT]           builds the calculators' page with the manual, and serves them on localhost
./x web --build          only builds them, into target/web
./x web --bench          times the page in Chromium
./x wasm                 builds the JavaScript package, for `npm pack` in crates/wasm
./x install --prefix DIR installs the libraries for C, C++ and Fortran
./x wheel                builds the Python package, into target/wheels
./x notices              gathers the licences of the libraries in that wheel, as `./x wheel` does
./x header               generates photism.h anew
END
}

# shellcheck source=scripts/dialogue.sh
source "$root/scripts/dialogue.sh"
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
# shellcheck source=scripts/tools.sh
source "$root/scripts/tools.sh"
# shellcheck source=scripts/program.sh
source "$root/scripts/program.sh"
# shellcheck source=scripts/cross.sh
source "$root/scripts/cross.sh"
# shellcheck source=scripts/generators.sh
source "$root/scripts/generators.sh"
# shellcheck source=scripts/notices.sh
source "$root/scripts/notices.sh"
# shellcheck source=scripts/web.sh
source "$root/scripts/web.sh"
# shellcheck source=scripts/docs.sh
source "$root/scripts/docs.sh"
# shellcheck source=scripts/libraries.sh
source "$root/scripts/libraries.sh"
# shellcheck source=scripts/hosts.sh
source "$root/scripts/hosts.sh"
# shellcheck source=scripts/test.sh
source "$root/scripts/test.sh"
# shellcheck source=scripts/bench.sh
source "$root/scripts/bench.sh"
# shellcheck source=scripts/fuzz.sh
source "$root/scripts/fuzz.sh"

task=${1-help}
shift || true
case $task in
  build | run | test | bench | install | fuzz | header | web | docs) "task_$task" "$@" ;;
  wheel) build_wheel ;;
  notices) write_wheel_notices ;;
  wasm) build_wasm ;;
  help | -h | --help) usage ;;
  *) usage >&2; exit 2 ;;
esac
