#!/usr/bin/env bash
# Runs an MPI program on two "hosts", which are network namespaces joined by a
# virtual cable, and checks that it prints what one rank alone prints.
#
#   tools/two_namespaces.sh PROGRAM [ARGUMENT...]
#
# Both namespaces are private and vanish with the script, so the machine's own
# network is not touched. Exit status 77 means that they cannot be made here.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

readonly subnet=10.77.0.0/24 near=10.77.0.1 far=10.77.0.2
script=$(realpath "$0")
PATH=$PATH:/usr/sbin:/sbin

on_far_host() { nsenter --target "$FAR_HOST_PID" --net --uts "$@"; }

connect_hosts() {
  start_host
  export FAR_HOST_PID=$!
  ip link add near type veth peer name far netns "$FAR_HOST_PID"
  local set_up="hostname \$0 && ip link set lo up && ip link set \$0 up &&
    ip address add \$1/24 dev \$0"
  sh -c "$set_up" near "$near"
  on_far_host sh -c "$set_up" far "$far"
}

launch() {
  mpirun --allow-run-as-root --oversubscribe --bind-to none --timeout 120 \
    --mca plm_rsh_agent "$script --remote-shell" --mca rtc ^hwloc \
    --mca pml ob1 --mca btl self,tcp --mca mpi_yield_when_idle 1 \
    --mca btl_tcp_if_include "$subnet" --mca oob_tcp_if_include "$subnet" \
    -x ASAN_OPTIONS="${ASAN_OPTIONS-}" "$@"
}

compare() {
  local alone across
  alone=$(launch --host "$near" -n 1 "$@")
  across=$(launch --host "$near,$far" -n 2 "$@")
  printf 'one rank:  %s\ntwo hosts: %s\n' "$alone" "$across"
  ip -statistics link show near
  [[ -n $alone && $across == "$alone" ]]
}

case ${1:?usage: $0 PROGRAM [ARGUMENT...]} in
  --remote-shell) on_far_host sh -c "${*:3}" ;; # In place of ssh HOST COMMAND.
  --isolated)
    connect_hosts
    compare "${@:2}"
    ;;
  *) isolate true "$@" ;;
esac
