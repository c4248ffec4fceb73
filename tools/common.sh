# shellcheck shell=bash
# Sourced by the scripts beside it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

# shellcheck disable=SC2034  # Each script uses some of these.
{
  all_parts=(core linear cli mpi zmq ceres fortran python julia plots)
  demand_all=(-DPROXMESH_{LINEAR,MPI,ZMQ,CERES,FORTRAN,CLI,EXAMPLES,TESTS}"=ON")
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
