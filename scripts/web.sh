# The JavaScript package and the site: the calculators' page, with the manual below it.

build_wasm() {
  # The module is published, so the paths in its messages must not be this machine's.
  local flags=$'-Ctarget-feature=+simd128\x1f'"--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo"
  CARGO_ENCODED_RUSTFLAGS=$flags cross_build wasm32-unknown-unknown std,panic_abort --profile bare --package photism-wasm
  tool javascript-bindings "$target/wasm32-unknown-unknown/bare/photism_wasm.wasm" "$root/crates/wasm/pkg"
  cp "$root"/LICENSE-{APACHE,MIT} "$root/crates/wasm/pkg"
  print_notices --package photism-wasm --target wasm32-unknown-unknown >"$root/crates/wasm/pkg/LICENSE-THIRD-PARTY"
}

need_web_packages() {
  { has node && has npm; } || install_packages Node.js "nodejs npm" "nodejs npm" node
  if [[ ! $root/web/node_modules/.package-lock.json -nt $root/web/package-lock.json ]]; then
    say "installing the site's packages into web/node_modules: npm ci"
    (cd "$root/web" && npm ci --no-audit --no-fund >&2)
  fi
}

build_site() {
  need_web_packages
  build_wasm
  node "$root/web/build.js" "$target/web"
  CALCULATORS_PAGE=../index.html build_manual "$target/web/manual"
}

task_web() {
  [[ ${1-} =~ ^(--build|--bench|[0-9]*)$ ]] || { usage >&2; exit 2; }
  build_site
  case ${1-} in
    --build) say "the site is in $target/web" ;;
    --bench) need_chromium; SITE=$target/web node "$root/web/tests/bench.js" ;;
    *) exec node "$root/web/serve.js" "$target/web" "$@" ;;
  esac
}
