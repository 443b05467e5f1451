#!/bin/sh
# Build the image, start the services in it, and have them plan the example and a Primavera file.
# It uses Docker where an engine answers. Otherwise it uses Buildah, which needs root.
set -eu
cd "$(dirname "$0")/.."
BASE=docker.io/library/python:3.12-slim
CHECK='arcload up >up.log 2>&1 & python /deploy/check.py; status=$?; kill $!; wait; [ $status = 0 ] || cat up.log; exit $status'

# Where no registry can be reached, Debian with its own Python stands in for the base image.
make_base() {
    root=$(mktemp -d)
    mmdebstrap --quiet --variant=minbase --include=python3-pip,python-is-python3,ca-certificates bookworm "$root"
    chmod 755 "$root"
    rm "$root"/usr/lib/python3*/EXTERNALLY-MANAGED
    bundle=/etc/ssl/certs/ca-certificates.crt
    cp "$bundle" "$root$bundle"
    base=$(buildah from scratch)
    buildah add --quiet "$base" "$root" /
    buildah config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin --env SSL_CERT_FILE="$bundle" "$base"
    buildah commit --quiet --rm "$base" "$BASE"
    rm -rf "$root"
}

if docker info >/dev/null 2>&1; then
    docker build --file deploy/Dockerfile --tag arcload .
    exec docker run --rm --init --volume "$PWD/deploy:/deploy:ro" --env ARCLOAD_PORT=8000 arcload sh -c "$CHECK"
fi

command -v buildah >/dev/null && command -v mmdebstrap >/dev/null || sh tests/tools.sh buildah mmdebstrap
export BUILDAH_ISOLATION=chroot
if ! buildah pull --quiet --retry 0 "$BASE" 2>/dev/null; then
    BASE=localhost/arcload-base
    echo "The base image cannot be pulled, so $BASE is made from Debian's packages."
    buildah inspect --type image "$BASE" >/dev/null 2>&1 || make_base
fi
buildah build --pull-never --build-arg BASE="$BASE" --file deploy/Dockerfile --tag arcload .
container=$(buildah from --pull-never localhost/arcload)
trap 'buildah rm "$container" >/dev/null' EXIT
# This container shares the machine's network, so it takes a port that is free.
port=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
buildah run --volume "$PWD/deploy:/deploy:ro" --env ARCLOAD_PORT="$port" "$container" sh -c "$CHECK"
