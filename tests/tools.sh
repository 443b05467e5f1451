#!/bin/sh
# Install the programs that the tests drive, where they are missing and a package manager will have us.
missing=""
need() { command -v "$1" >/dev/null || missing="$missing $2"; }
need curl curl
need redis-cli redis-tools
[ -z "$missing" ] && exit 0

echo "Installing$missing for the tests"
[ "$(id -u)" = 0 ] || sudo="sudo -n"
if command -v apt-get >/dev/null && $sudo apt-get update -qq; then
    # shellcheck disable=SC2086
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
fi || true
