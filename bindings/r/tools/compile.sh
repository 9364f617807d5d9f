#!/bin/sh
# Compiles bindings/r-native, for the Rust target given or for this machine.
# It is run in `src`, and copies the archive there.
set -e
PATH="$PATH:$HOME/.cargo/bin"
if ! command -v cargo >/dev/null; then
  echo "recapture needs Rust's cargo: see https://rustup.rs" >&2
  exit 1
fi

# A clone has the whole repository. A source tarball has `workspace`, whose links `R CMD build`
# has replaced with copies.
root=workspace
if [ -f ../../r-native/Cargo.toml ]; then
  root=../../..
fi
target="${CARGO_TARGET_DIR:-$root/target}"

cargo rustc --manifest-path "$root/Cargo.toml" --package recapture-r --features extension \
  --crate-type staticlib --release --target-dir "$target" ${1:+--target "$1"}
cp "$target/${1:+$1/}release/librecapture_r.a" .
