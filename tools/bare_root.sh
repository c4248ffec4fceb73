#!/usr/bin/env bash
# Checks the last commit in a bare Debian 12 root, as a newcomer would meet it.
# It needs root or sudo, a Debian mirror, and a few gigabytes under TMPDIR.
#
#   tools/bare_root.sh [demo|test|wheel]...      default: all
#
# demo and test are the README's two commands. wheel has pip build one from a
# git URL, and solves with it in a second root that has only Python and NumPy.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"
PATH=$PATH:/usr/sbin:/sbin

readonly checkout=/root/proxmesh

# inside ROOT SCRIPT: its mounts and processes end with it. Unlike chroot,
# pivot_root leaves the tests able to make namespaces of their own.
inside() {
  # shellcheck disable=SC2016  # The inner shell expands these.
  unshare --mount --pid --fork --kill-child bash -euc '
    mount --bind "$1" "$1"
    cd "$1"
    mount -t proc proc proc
    mount --rbind /sys sys
    mount --rbind /dev dev
    pivot_root . mnt
    cd /
    exec env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 \
      DEBIAN_FRONTEND=noninteractive CMAKE_BUILD_PARALLEL_LEVEL="$3" \
      ${http_proxy:+"http_proxy=$http_proxy"} \
      bash -euc "umount --lazy /mnt; $2"
  ' inside "$1" "$2" "$jobs" </dev/null
}

make_roots() {
  # A mount namespace keeps what debootstrap mounts from outliving it.
  bootstrap_debian bookworm "$user" "$scratch/log" \
    unshare --mount debootstrap --variant=minbase
  cp -L /etc/hosts "$user/etc/hosts"
  # Packages must not start their daemons.
  printf '#!/bin/sh\nexit 101\n' >"$user/usr/sbin/policy-rc.d"
  chmod +x "$user/usr/sbin/policy-rc.d"
  cp -a "$user" "$builder"
  git clone --quiet --no-local "$root" "$builder$checkout"
}

check_demo() { inside "$builder" "cd $checkout; tools/demo.sh"; }

check_test() { inside "$builder" "cd $checkout; tools/test.sh"; }

check_wheel() {
  local install="apt-get -qq update
    apt-get -qq install --no-install-recommends"
  inside "$builder" "
    $checkout/tools/packages.sh core linear cli zmq
    $install git python3-pip python3-setuptools python3-wheel >/dev/null
    pip wheel --no-index --no-deps --no-build-isolation --wheel-dir /root \
      'git+file://$checkout#subdirectory=bindings/python'" &&
    cp "$builder"/root/*.whl "$builder$checkout/tests/packaging/use_wheel.py" \
      "$user/root" &&
    inside "$user" "
      $install python3-venv python3-numpy >/dev/null
      cd /root
      python3 -m venv --system-site-packages venv
      venv/bin/pip install --no-index ./*.whl
      venv/bin/python use_wheel.py --zmq >libraries
      grep /proxmesh/ libraries
      venv/bin/proxmesh solve --data=rows.gz --loss=logistic --model=model.json
      venv/bin/proxmesh predict --data=rows.gz --model=model.json"
}

(($# > 0)) || set -- demo test wheel
for step in "$@"; do
  declare -F "check_$step" >/dev/null ||
    fail "no step '$step'; there are demo, test and wheel"
done
((EUID == 0)) || exec sudo "$0" "$@"
"$root/tools/packages.sh" bare_root

# /tmp is often mounted without devices.
scratch=$(mktemp -d -p "${TMPDIR:-/var/tmp}" proxmesh-bare-root.XXXXXX)
trap 'rm -rf --one-file-system "$scratch"' EXIT
builder=$scratch/builder user=$scratch/user
echo "== Making a bare Debian 12 root in $scratch"
make_roots

failed=()
for step in "$@"; do
  echo "== $step"
  "check_$step" || failed+=("$step")
done
((${#failed[@]} == 0)) || fail "failed: ${failed[*]}"
echo "== Passed: $*"
