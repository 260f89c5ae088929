# The system's packages, through apt, dnf or brew.

has() { command -v "$1" >/dev/null 2>&1; }

# install_packages WHAT APT_PACKAGES DNF_PACKAGES BREW_PACKAGES
install_packages() {
  local what=$1 command=() packages
  if has apt-get; then
    command=(env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300) packages=$2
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
    consents "$what is missing. Install it with: ${command[*]} $packages" || fail "$what was not installed. $manual"
  fi
  say "installing $what: ${command[*]} $packages"
  if has apt-get && [[ -z ${lists_updated-} ]]; then
    if [[ ${command[0]} == sudo ]]; then sudo apt-get update -qq; else apt-get update -qq; fi || say "apt-get update failed"
    lists_updated=yes
  fi
  "${command[@]}" "${names[@]}" >&2 || fail "could not install $what. $manual"
}
