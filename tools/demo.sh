#!/usr/bin/env bash
# Installs what is missing, builds the command line, and solves the paper's
# problem on generated data, or on the file given.
#
#   tools/demo.sh [FILE] [FLAG...]      the flags go to `proxmesh solve`
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

data=
if (($# > 0)) && [[ $1 != --* ]]; then
  data=$1
  shift
  if [[ $data != - && (! -r $data || -d $data) ]]; then
    echo "demo.sh: cannot read the file $data" >&2
    exit 1
  fi
fi

# Standard input and output belong to the solve.
{
  build_program LINEAR
  if [[ -z $data ]]; then
    data=$root/build/demo.libsvm
    "$root/build/bin/proxmesh" generate --rows=30000 --features=120 --seed=1 \
      --output="$data"
  fi
} </dev/null >&2

solve=("$root/build/bin/proxmesh" solve "--data=$data" --loss=sigmoid
  --l1=5e-4 --l2=5e-4 --agents=10 --graph=random_periodic "$@")
echo "${solve[*]}" >&2
exec "${solve[@]}"
