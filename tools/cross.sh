#!/usr/bin/env bash
# On x86-64, builds the core for other platforms and runs it there. Each target
# solves the C example and trades checkpoints with x86, and those that run
# Linux solve as one team of peers with it. The builds stay in build-cross.
#
#   tools/cross.sh [aarch64|armhf|libc++|mingw]...      default: all
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

builds=$root/build-cross
libcxx=$builds/unpacked/usr
declare -A triples=([aarch64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabihf
                    [mingw]=x86_64-w64-mingw32)

build_for() {
  local target=$1 triple=${triples[$1]-} flags=()
  case $target in
    aarch64 | armhf)
      "$root/tools/packages.sh" "$target"
      flags=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER="$triple-gcc"
             -DCMAKE_CXX_COMPILER="$triple-g++" -DCMAKE_CXX_FLAGS=-Wno-psabi)
      # One target shows the static library.
      [[ $target == aarch64 ]] || flags+=(-DBUILD_SHARED_LIBS=OFF)
      ;;
    libc++)
      "$root/tools/packages.sh" clang
      "$root/tools/packages.sh" --unpack "$builds/unpacked" libcxx
      local lib=$libcxx/lib/x86_64-linux-gnu
      flags=(-DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++
             -DCMAKE_CXX_FLAGS="-stdlib++-isystem $libcxx/include/c++/v1"
             -DCMAKE_{EXE,SHARED}_LINKER_FLAGS="-stdlib=libc++ -L$libcxx/lib/llvm-14/lib -Wl,--disable-new-dtags,-rpath,$lib")
      ;;
    mingw)
      "$root/tools/packages.sh" mingw
      flags=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER="$triple-gcc-posix"
             -DCMAKE_CXX_COMPILER="$triple-g++-posix")
      ;;
  esac
  root=$root/tests/cross configure "$builds/$target" "${flags[@]}" \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_RUNTIME_OUTPUT_DIRECTORY="$builds/$target/bin" \
    -DPROXMESH_WERROR=ON -DPROXMESH_{LINEAR,MPI,ZMQ,CERES,FORTRAN}=OFF
  build "$builds/$target"
}

# run_on TARGET PROGRAM [ARGUMENT...]
run_on() {
  local program=$builds/$1/bin/$2 triple=${triples[$1]-} runtime
  case $1 in
    aarch64 | armhf) "qemu-${triple%%-*}" -L "/usr/$triple" "$program" "${@:3}" ;;
    mingw)
      runtime=$(dirname "$("$triple-g++-posix" -print-libgcc-file-name)")
      LC_ALL=C.UTF-8 WINEPREFIX=$builds/wine WINEDEBUG=-all \
        WINEDLLOVERRIDES='mscoree,mshtml=' WINEPATH="$runtime;/usr/$triple/lib" \
        wine "$program.exe" "${@:3}" | tr -d '\r'
      ;;
    *) "$program" "${@:3}" ;;
  esac
}

check_example() {
  local printed
  printed=$(run_on "$1" sparse_mean)
  [[ $printed == "2 0 -1" ]] || fail "the C example printed '$printed' on $1"
  echo "$1: the C example solves"
}

# The target takes up x86's solve, and both finish from what it saves.
check_checkpoints() {
  local method
  for method in newton next; do
    run_on x86 cross_checkpoint $method 0 2
    run_on "$1" cross_checkpoint $method 2 3
    cp état saved
    run_on "$1" cross_checkpoint $method 3
    mv saved état
    run_on x86 cross_checkpoint $method 3
    rm état
    [[ -z $(ls) ]] || fail "a save left $(ls) behind on $1"
  done
  echo "$1: resumes x86's checkpoints, and x86 its"
}

# check_team TARGET...      four peers, from these targets in turn
check_team() {
  local agent team=("$@" "$@") peers=() failed=0
  for agent in 0 1 2 3; do
    run_on "${team[agent]}" cross_peer $agent >solution.$agent &
    peers+=($!)
  done
  for agent in "${peers[@]}"; do wait "$agent" || failed=1; done
  ((!failed)) || fail "a peer failed"
  (($(sort -u solution.* | wc -l) == 1)) || fail "the peers' solutions differ"
  rm port.* solution.*
  echo "peers on ${team[*]:0:4}: one solution, to the bit"
}

(($# > 0)) || set -- aarch64 armhf libc++ mingw
for target in "$@"; do
  [[ $target =~ ^(aarch64|armhf|libc\+\+|mingw)$ ]] ||
    fail "no target '$target'; the targets are aarch64, armhf, libc++ and mingw"
done
"$root/tools/packages.sh" core
for target in x86 "$@"; do build_for "$target"; done

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
linux=()
for target in "$@"; do
  check_example "$target"
  check_checkpoints "$target"
  [[ $target == mingw ]] || linux+=("$target")
done
if ((${#linux[@]} > 0)); then
  # Agent 0 coordinates, so each side gets that turn.
  check_team x86 "${linux[@]}"
  check_team "${linux[@]}" x86
fi
