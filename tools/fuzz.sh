#!/usr/bin/env bash
# Fuzzes the file readers, the checkpoint loader and the peers' messages under
# ASan and UBSan.
#
#   tools/fuzz.sh [SECONDS [data|graph|checkpoint|message...]]
#
# Each target runs for SECONDS (60). Its corpus, and any input that fails, stay
# in build-fuzz/corpus. Make such an input an ordinary test once it is fixed.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

seconds=${1-60}
targets=("${@:2}")
((${#targets[@]} > 0)) || targets=(data graph checkpoint message)
folder=$root/build-fuzz

"$root/tools/packages.sh" core linear tests clang
configure "$folder" -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG="-O1 -gline-tables-only" \
  -DPROXMESH_SANITIZE=address,undefined,fuzzer-no-link \
  -DPROXMESH_{MPI,ZMQ,CERES,FORTRAN,CLI,EXAMPLES}=OFF
build "$folder" "${targets[@]/#/fuzz_}"

# A short quarantine spares most page faults.
export ASAN_OPTIONS=${ASAN_OPTIONS-quarantine_size_mb=16}
for target in "${targets[@]}"; do
  corpus=$folder/corpus/$target
  mkdir -p "$corpus"
  if [[ $target == data ]]; then
    for packer in gzip bzip2 xz "iconv -t UTF-16"; do
      { printf 0 && printf '1 1:2\n0 2:3\n' | $packer; } >"$corpus/${packer%% *}"
    done
  fi
  # No message may claim more memory than its tiny problem has a use for.
  limits=()
  [[ $target != message ]] || limits=(-malloc_limit_mb=1)
  "$folder/tests/fuzz/fuzz_$target" "${limits[@]}" \
    -max_total_time="$seconds" -timeout=20 \
    -max_len=512 -verbosity=0 -print_funcs=0 -print_final_stats=1 \
    -artifact_prefix="$corpus-" "$corpus" "$root/tests/fuzz/seeds/$target"
done
