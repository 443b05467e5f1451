#!/bin/sh
# Start Redis with ARCLOAD_SERVER_MEMORY as its limit, in bytes: Redis itself does not read "2GiB".
set -eu
bytes=$(echo "$ARCLOAD_SERVER_MEMORY" | awk '{
    size = tolower($0)
    gsub(/ /, "", size)
    if (size !~ /^[0-9]*[.]?[0-9]+([kmgt]i?)?b?$/) exit 1
    power = match(size, /[kmgt]/) ? index("kmgt", substr(size, RSTART, 1)) : 0
    for (bytes = size + 0; power > 0; power--) bytes *= size ~ /i/ ? 1024 : 1000
    printf "%.0f", bytes
}') || {
    echo "ARCLOAD_SERVER_MEMORY should be a size such as 2GiB, not '$ARCLOAD_SERVER_MEMORY'" >&2
    exit 2
}
exec docker-entrypoint.sh "$@" --maxmemory "$bytes"
