#!/bin/sh
# Install the programs that the tests drive, where they are missing.
has() { for name; do command -v "$name" >/dev/null && return 0; done; return 1; }
has_browser() { [ -n "$ARCLOAD_TEST_BROWSER" ] || has chromium chromium-browser google-chrome; }

missing="$*"
has curl || missing="$missing curl"
has redis-cli || missing="$missing redis-tools"
has promtool || missing="$missing prometheus"
has java || missing="$missing default-jre-headless"
has_browser || missing="$missing chromium"
[ -z "$missing" ] && exit 0

echo "Installing for the tests:$missing"
if has apt-get; then
    [ "$(id -u)" = 0 ] || sudo=sudo
    # Level 1 keeps the packages from starting their servers.
    $sudo apt-get update -qq && $sudo env RUNLEVEL=1 DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing >/dev/null
elif has brew; then
    brew install redis prometheus openjdk
fi
has_browser || .venv/bin/playwright install chromium
has curl && has redis-cli && has promtool && has java || echo "Some tests will fail until curl, redis-cli, promtool and Java are installed."
