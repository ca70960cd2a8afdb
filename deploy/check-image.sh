#!/usr/bin/env bash
# Builds the image from a copy of the sources with planted secrets, and tests it. It needs buildah, git, curl and jq.
# Run it as root: [BASE_IMAGE=NAME] [BUILDAH_ISOLATION=chroot] [PORT=3999] deploy/check-image.sh
set -euo pipefail
cd "$(dirname "$0")/.."

port=${PORT:-3999}
work=$(mktemp -d)
containers=()
running=

fail() {
  echo "FAILED: $1" >&2
  tail -n 20 "$work/log" >&2 || true
  exit 1
}

build() {
  # The OCI format has no health check.
  buildah build --format docker --layers ${BASE_IMAGE:+--build-arg "BASE_IMAGE=$BASE_IMAGE"} "$@" "$work/context"
}

inside() {
  buildah run --network host --env HOST=127.0.0.1 --env "PORT=$port" "$container" -- "$@" </dev/null
}

# Prints a command of the image's configuration, one argument on each line.
configured() {
  buildah inspect --type image stowage-check | jq -r ".Docker.config | $1 | .[]"
}

start() {
  inside "${command[@]}" >"$work/log" 2>&1 &
  running=$!
  for _ in $(seq 60); do
    inside "${health_check[@]}" >/dev/null 2>&1 && return
    sleep 1
  done
  fail 'the health check never passed'
}

# Sends SIGTERM to the entry point alone, as a container engine does. Returns its exit code.
stop() {
  local pid=$running job=$running
  running=
  until [ "$(ps -o comm= -p "$pid")" = "${command[0]}" ]; do pid=$(pgrep -n -P "$pid") || return; done
  kill -TERM "$pid"
  wait "$job"
}

clean_up() {
  [ -z "$running" ] || stop || true
  [ "${#containers[@]}" = 0 ] || buildah rm "${containers[@]}" >/dev/null
  rm -rf "$work"
}
trap clean_up EXIT

echo '== Building with planted secrets'
mkdir "$work/context"
git ls-files -z --cached --others --exclude-standard | tar --null --files-from - -c | tar -x -C "$work/context"
planted=planted-$RANDOM$RANDOM$RANDOM
for path in .env .env.local stores.yml my.sqlite backup/database storage/{secret,stowage.sqlite,blobs/abc/1} \
  data/secret src/.env src/storage/blobs/abc/1 bin/old.sqlite deploy/.env tools/.env; do
  mkdir -p "$(dirname "$work/context/$path")"
  echo "APP_SECRET=$planted" >"$work/context/$path"
done
build --target build --tag stowage-check-build
build --tag stowage-check
for image in stowage-check-build stowage-check; do
  container=$(buildah from "$image")
  containers+=("$container")
  root=$(buildah mount "$container")
  [ -n "$(find "$root" -path '*/dist/service/main.js')" ] || fail "$image holds no service"
  ! grep -rlF -D skip "$planted" "$root" || fail "$image holds planted files"
done
tools=$(inside sh -c 'command -v npm; command -v gcc; ls /opt/stowage/node_modules | grep -xE "vite|typescript|playwright-core"; true')
[ -z "$tools" ] || fail "the image holds build tools: $tools"
[ "$(inside id -u)" != 0 ] || fail 'the image runs as root'

echo '== Starting'
mapfile -t command < <(configured '.Entrypoint + .Cmd')
mapfile -t health_check < <(configured '.Healthcheck.Test[1:]')
! inside "${health_check[@]}" >/dev/null 2>&1 || fail "the health check passed before the start: is port $port in use?"
start
curl -fsS -o /dev/null "$(grep -o 'http[^ ]*/setup[^ ]*' "$work/log")" || fail 'the first-run link cannot be opened'

echo '== Uploading a JPEG and a HEIC'
inside stowage users add check@example.com --admin >/dev/null
key=$(inside stowage keys create check@example.com)
upload() {
  curl -fsS -H "Authorization: Bearer $key" -F "file=@$1" "${@:2}" "http://127.0.0.1:$port/api/uploads"
}
inside ffmpeg -loglevel error -f lavfi -i testsrc -frames:v 1 -f mjpeg - >"$work/photo.jpg"
for file in "$work/photo.jpg" tests/fixtures/p3-profile.heic; do
  published=$(upload "$file" | jq -r 'first(.. | .url? // empty)')
  [ "$(curl -fsS -o /dev/null -w '%{content_type}' "$published")" = image/webp ] || fail "$file was not converted"
done
inside stowage doctor --json >"$work/doctor.json" || fail "doctor found a failure: $(cat "$work/doctor.json")"
jq -e '[.findings[] | select(.area == "decoders") | .status] | unique == ["ok"]' "$work/doctor.json" >/dev/null ||
  fail 'a native decoder is missing'

echo '== Stopping during an upload, and starting again on the same volume'
head -c 400000 /dev/urandom >"$work/slow.bin"
upload "$work/slow.bin" --limit-rate 100k >/dev/null &
uploading=$!
sleep 1
stop || fail 'the service did not stop cleanly'
wait "$uploading" || fail 'stopping cut an upload off'
start
curl -fsS -o /dev/null "$published" || fail 'a file did not survive the restart'
inside stowage check --deep
echo 'The image passed. It is tagged stowage-check, and its first stage stowage-check-build.'
