# The manual's site, and its gallery's pictures.

need_manual_tools() {
  need_python --requirement "$root/web/manual/requirements.txt"
}

# build_manual FOLDER: a broken link or formula fails it.
build_manual() {
  need_web_packages
  need_manual_tools
  # The theme's notice of later versions does not concern the pinned ones.
  NO_MKDOCS_2_WARNING=1 mkdocs build --config-file "$root/web/manual/mkdocs.yml" --site-dir "$1"
}

task_docs() {
  if [[ ${1-} == --pictures ]]; then
    [[ -n ${PHOTISM-} ]] || build
    need_manual_tools
    python3 "$root/scripts/pictures.py" "${PHOTISM:-$target/release/photism}" "${@:2}"
  elif (($# > 0)); then
    usage >&2
    exit 2
  fi
  build_manual "$target/manual"
  say "open $target/manual/index.html in a browser"
}
