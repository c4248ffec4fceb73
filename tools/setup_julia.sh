#!/usr/bin/env bash
# Prints the path of a working Julia: the one on PATH, else Debian 11's, which
# is set up once in the user's cache because later Debian releases have none.
# That needs root or sudo.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

cache=${XDG_CACHE_HOME:-$HOME/.cache}/proxmesh
debian=$cache/bullseye
launcher=$cache/bin/julia

# Throwing from compiled code is what crashes with the wrong libunwind.
works() {
  local probe='f() = error(); try f() catch; exit(VERSION < v"1.5") end'
  ("$1" --startup-file=no -e "$probe" || exit) >/dev/null 2>&1
}

bootstrap() {
  PATH=$PATH:/usr/sbin:/sbin
  command -v debootstrap >/dev/null ||
    fail "put julia on PATH, or install the Debian package debootstrap"
  echo "Setting up Debian 11's Julia in $debian" >&2
  bootstrap_debian bullseye "$debian" "$cache/debootstrap.log" \
    debootstrap --variant=minbase --include=julia
}

# The host's libraries come first, so that Julia can load ones built here. The
# exception is libunwind, whose tables for compiled code have since changed.
write_launcher() {
  mkdir -p "$cache/bin" "$cache/lib"
  ln -sfr "$debian"/usr/lib/*/libunwind.so.8 "$cache/lib"
  cat >"$launcher" <<'END'
#!/bin/sh
root=$(dirname "$(readlink -f "$0")")/../bullseye
arch=$(basename "$(dirname "$root"/usr/lib/*/julia)")
path=$root/../lib:/usr/lib/$arch:$root/usr/lib/$arch:$root/lib/$arch
export LD_LIBRARY_PATH="${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$path"
exec "$root/usr/bin/julia" "$@"
END
  chmod +x "$launcher"
}

print_if_found() {
  local julia
  for julia in "$(command -v julia)" "$launcher"; do
    if works "$julia"; then
      echo "$julia"
      exit 0
    fi
  done
}

(($# == 0)) || fail "it takes no arguments"
print_if_found

# Tests that run side by side share one set-up.
mkdir -p "$cache"
exec 9>"$cache/julia.lock"
flock 9
print_if_found
bootstrap
write_launcher
print_if_found
fail "$launcher does not run on this system"
