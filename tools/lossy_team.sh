#!/usr/bin/env bash
# Runs a ring of agents, each on a "host" that is a network namespace, behind a
# router that drops a fifth of all packets. In mid-solve the router cuts the
# ring in two, and later heals it. Agent I leaves I.txt, I.json and I.log in the
# present folder.
#
#   tools/lossy_team.sh AGENTS PROGRAM FLAG...     as --data='site{agent}.csv'
#
# All namespaces are private and vanish with the script, so the machine's own
# network is not touched. Exit status 77 means that they cannot be made here.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

readonly loss_percent=20 link_timeout=4 partition_seconds=7
PATH=$PATH:/usr/sbin:/sbin

can_route() {
  command -v nft >/dev/null || skip "nft, from nftables, is not installed"
  "$@" bash -c "$(declare -f make_router); make_router 0" ||
    skip "a namespace cannot route and filter here"
}

# make_router LOSS_PERCENT
make_router() {
  echo 1 >/proc/sys/net/ipv4/ip_forward && nft -f - <<END
table ip faults {
  chain partition { type filter hook forward priority 0; }
  chain loss {
    type filter hook forward priority 1;
    counter
    numgen random mod 100 < $1 counter drop
  }
}
END
}

# Host I is 10.78.I.2.
add_host() {
  start_host
  hosts[$1]=$!
  ip link add "to$1" type veth peer name cable netns "${hosts[$1]}"
  ip address add "10.78.$1.1/24" dev "to$1"
  ip link set "to$1" up
  nsenter --target "${hosts[$1]}" --net ip -batch - <<END
address add 10.78.$1.2/24 dev cable
link set cable up
route add default via 10.78.$1.1
END
}

start_agent() {
  local before=$((($1 + agents - 1) % agents)) after=$((($1 + 1) % agents))
  nsenter --target "${hosts[$1]}" --net "$program" agent --id="$1" \
    --agents="$agents" --keys="$keys" --listen="tcp://10.78.$1.2:7000" \
    --neighbors="tcp://10.78.$before.2:7000,tcp://10.78.$after.2:7000" \
    --link_timeout_seconds=$link_timeout --timeout_seconds=120 \
    --linger_seconds=15 --threads=1 --json --solution="$1.txt" "${flags[@]}" \
    >"$1.json" 2>"$1.log" &
  pids[$1]=$!
}

partition() {
  local half=10.78.0.0-10.78.$((agents / 2 - 1)).255
  until grep -Eqs '^ +2 ' 0.log; do
    kill -0 "${pids[0]}" 2>/dev/null || fail "agent 0 ended: $(cat 0.log)"
    sleep 0.01
  done
  nft add rule faults partition ip saddr "$half" ip daddr != "$half" drop
  nft add rule faults partition ip saddr != "$half" ip daddr "$half" drop
  sleep $partition_seconds
  [[ ! -s 0.json ]] || fail "the solve ended before the partition"
  echo "during the partition, agent 0 said: $(tail -n 1 0.log)"
  nft flush chain faults partition
}

run() {
  local agent
  [[ $$ == 1 && $(ip -oneline link show up) == "" ]] ||
    fail "--isolated is for this script's own namespace"
  agents=$1 program=$2 flags=("${@:3}") keys=$(mktemp -u -p . XXXXXX.keys)
  ((agents >= 2 && agents <= 256)) || fail "there must be 2 to 256 agents"
  "$program" keygen --output="$keys" 2>/dev/null
  trap 'rm "$keys"' EXIT
  make_router $loss_percent
  rm -f 0.log
  for ((agent = 0; agent < agents; ++agent)); do add_host "$agent"; done
  for ((agent = 0; agent < agents; ++agent)); do start_agent "$agent"; done
  partition
  for ((agent = 0; agent < agents; ++agent)); do
    wait "${pids[agent]}" || fail "agent $agent failed: $(cat "$agent.log")"
    cmp 0.txt "$agent.txt"
  done
  nft list chain faults loss | grep -Eo 'packets [0-9]+' | xargs |
    awk '{ print "the router dropped " $4 " of " $2 " packets" }'
  echo "all $agents agents wrote the same bits"
}

: "${2:?usage: $0 AGENTS PROGRAM FLAG...}"
if [[ $1 == --isolated ]]; then run "${@:2}"; else isolate can_route "$@"; fi
