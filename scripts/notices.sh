# The licences of the libraries that are linked into what Photism distributes.

# print_notices CARGO_TREE_ARGUMENTS
print_notices() {
  local crates name version licence folders file
  crates=$(cargo tree --locked --manifest-path "$root/Cargo.toml" --edges normal,no-proc-macro --prefix none \
    --format '{p} {l}' "$@" | sed '/^photism/d; s/ (\*)$//' | LC_ALL=C sort -u)
  echo "Photism is linked with the libraries below, and with Rust's standard library (MIT OR Apache-2.0)."
  echo "Where one offers the Apache 2.0 licence but brings no text, the terms are those in Photism's LICENSE-APACHE."
  while read -r name version licence; do
    folders=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$name-${version#v}")
    [[ -d ${folders[0]} ]] || fail "cannot gather the licence of $name $version: its source is not in Cargo's registry folder"
    printf '\n======== %s %s\n%s\n' "$name" "$version" "$licence"
    # The texts of C libraries and fonts lie deep in their crates. Of zlib's crate, only zlib proper is compiled.
    (cd "${folders[0]}" && find . \( -name zlib-ng -o -name contrib \) -prune -o -type f ! -name '*.rs' \
      \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'copyright*' -o -iname 'notice*' \) -print) |
      LC_ALL=C sort | while read -r file; do
      printf '\n-------- %s/%s\n\n' "$name" "${file#./}"
      cat "${folders[0]}/$file"
    done
  done <<<"$crates"
}
