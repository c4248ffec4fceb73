#!/usr/bin/env bash
# Installs what is missing, builds every part, and runs the tests. Without
# arguments for ctest, it leaves out those with the label `long`.
#
#   tools/test.sh [-DCMAKE_VARIABLE=VALUE...] [CTEST_ARGUMENT...]
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

variables=("${demand_all[@]}")
while [[ ${1-} == -D*=* ]]; do
  variables+=("$1")
  shift
done

"$root/tools/packages.sh" "${all_parts[@]}" tests
configure "$root/build" "${variables[@]}"
build "$root/build"
(($# > 0)) || set -- -LE long
run_tests "$root/build" "$@"
