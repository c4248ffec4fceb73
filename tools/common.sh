# shellcheck shell=bash
# Sourced by the scripts beside it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

# shellcheck disable=SC2034  # Each script uses some of these.
{
  all_parts=(core linear cli mpi zmq ceres fortran python julia plots)
  demand_all=(-DPROXMESH_{LINEAR,MPI,ZMQ,CERES,FORTRAN,CLI,EXAMPLES,TESTS}"=ON")
}

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# bootstrap_debian SUITE FOLDER LOG DEBOOTSTRAP_COMMAND...
bootstrap_debian() {
  local mirror
  # The mirror that apt takes Debian's main archive from.
  # shellcheck disable=SC2016  # apt expands the field, not the shell.
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' \
    'Identifier: Packages' | sed -n 1p)
  [[ -n $mirror ]] || fail "apt knows no Debian mirror: run apt-get update"
  # One of its many downloads may fail, so it gets a second try.
  for _ in 1 2; do
    # An interrupted run can leave /proc mounted in there.
    as_root rm -rf --one-file-system "$2"
    as_root "${@:4}" "$1" "$2" "$mirror" >"$3" 2>&1 && return
    tail -n 5 "$3" >&2
  done
  fail "debootstrap failed"
}

skip() {
  echo "skipped: $1"
  exit 77
}

# isolate CHECK ARGUMENT...     runs the script again, with --isolated first
# CHECK is a function that gets the command which makes such namespaces.
# As the first process of a PID namespace, the rest takes its children with it.
isolate() {
  local unshare=(unshare --net --uts --pid --mount-proc --fork --kill-child)
  ((EUID == 0)) || unshare+=(--user --map-root-user)
  command -v ip >/dev/null || skip "ip, from iproute2, is not installed"
  "${unshare[@]}" ip link add near type veth peer name far ||
    skip "namespaces with a virtual cable cannot be made here"
  "$1" "${unshare[@]}"
  exec "${unshare[@]}" "$(realpath "$0")" --isolated "${@:2}"
}

# Leaves the process that keeps the new host's namespaces in $!.
start_host() {
  unshare --net --uts sleep infinity &
  while [[ /proc/$!/ns/net -ef /proc/self/ns/net ]]; do
    sleep 0.01
  done
}

# configure FOLDER [CMAKE_ARGUMENT...]
configure() {
  local folder=$1 defaults=()
  shift
  # A folder that is already configured keeps its ways.
  if [[ ! -f $folder/CMakeCache.txt ]]; then
    # With one unit a target, a build from nothing is several times quicker.
    defaults+=(-DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)
    if command -v ninja >/dev/null; then defaults+=(-G Ninja); fi
  fi
  if command -v ccache >/dev/null; then
    defaults+=(-DCMAKE_{C,CXX}_COMPILER_LAUNCHER=ccache)
  fi
  cmake -S "$root" -B "$folder" --log-level=NOTICE "${defaults[@]}" "$@"
}

# build FOLDER [TARGET...]
build() {
  cmake --build "$1" --parallel "$jobs" ${2+--target "${@:2}"}
}

# build_program PART...       installs for and builds build/bin/proxmesh
build_program() {
  local part variables=()
  for part in CLI "$@"; do variables+=("-DPROXMESH_$part=ON"); done
  [[ -f $root/build/CMakeCache.txt ]] || variables+=(-DPROXMESH_TESTS=OFF)
  "$root/tools/packages.sh" core cli "${@,,}"
  configure "$root/build" "${variables[@]}"
  build "$root/build" proxmesh_cli
}

# run_tests FOLDER [CTEST_ARGUMENT...]
run_tests() {
  # Tests share the cores, so a waiting thread should sleep and not spin.
  OMP_WAIT_POLICY=passive ctest --test-dir "$1" --parallel "$jobs" \
    --output-on-failure --no-tests=error "${@:2}"
}
