#!/usr/bin/env bash
# Holds the built libraries to the ABI recorded in tests/abi, or records it anew.
# The libraries need debug information, which a build with tests gives them.
#
#   tools/abi.sh check|record [LIBRARY...]     default: all in build/lib
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"
export LC_ALL=C

declare -A headers=(
  [libproxmesh]=capi/include
  [libproxmesh_linear]=plugins/linear/include
  [libproxmesh_mpi]=plugins/mpi/include
  [libproxmesh_zmq]=plugins/zmq/include
)

symbols() {
  nm --dynamic --defined-only --format=just-symbols "$1" | sort
}

# Macros leave no trace in a library, so abidiff cannot see them change.
constants() {
  grep -Eho '^#define PROXMESH_\w+ +\(?-?[0-9]+' "$root"/{capi,plugins/*}/include/proxmesh/*.h |
    awk '!/VERSION_(MINOR|PATCH)/ { sub(/\(/, "", $3); print $2, $3 }' | sort
}

# Only what the public header shows, with no trace of this machine.
describe() {
  if ! readelf --sections "$1" | grep -F .debug_info >/dev/null; then
    echo "abi.sh: $1 has no debug information" >&2
    return 1
  fi
  abidw --headers-dir "$root/${headers[$2]}" --drop-private-types \
    --exported-interfaces-only --drop-undefined-syms --no-architecture \
    --no-elf-needed --no-corpus-path --no-comp-dir-path --no-show-locs \
    --short-locs --type-id-style hash "$1"
}

record() {
  symbols "$1" >"$baseline/$2.symbols"
  describe "$1" "$2" >"$baseline/$2.abi"
  constants >"$baseline/constants.txt"
}

check() {
  symbols "$1" | diff -u "$baseline/$2.symbols" -
  constants | diff -u "$baseline/constants.txt" -
  describe "$1" "$2" >"$scratch"
  abidiff "$baseline/$2.abi" "$scratch"
}

action=${1-}
if [[ $action != check && $action != record ]]; then
  echo "usage: abi.sh check|record [LIBRARY...]" >&2
  exit 1
fi
shift
(($# > 0)) || set -- "$root"/build/lib/libproxmesh{,_linear,_mpi,_zmq}.so
baseline=$root/tests/abi
scratch=$(mktemp)
trap 'rm "$scratch"' EXIT
for library in "$@"; do
  name=$(basename "$library")
  "$action" "$library" "${name%%.*}"
done
