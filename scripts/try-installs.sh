#!/usr/bin/env bash
# Uses the committed HEAD as a newcomer would, outside the checkout: `npm start` on a fresh clone, then an install
# from `npm pack` and one from a git URL, each with the command line and the typed library. The tarball is tried on
# Node 24 too.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT
for name in $(compgen -e | grep -E '^(KGSQL|NEO4J)_'); do unset "$name"; done
export npm_config_audit=false npm_config_fund=false npm_config_prefer_offline=true

# expect TEXT COMMAND…: the command succeeds and prints the text.
expect() {
  local output
  output=$("${@:2}")
  [[ $output == *"$1"* ]] || { printf 'Expected "%s" from: %s\nGot: %.2000s\n' "$1" "${*:2}" "$output" >&2; exit 1; }
}

# try_service TEXT COMMAND…: the command serves a graph in which :acme has that label, and stops on SIGTERM.
try_service() (
  url=
  log=$(mktemp "$scratch/service.XXXXXX")
  "${@:2}" --port 0 >"$log" 2>&1 &
  service=$!
  trap 'kill "$service" || true' EXIT
  for _ in {1..1500}; do
    url=$(sed -n 's/.*"url":"\([^"]*\)".*/\1/p' "$log")
    [ -z "$url" ] || break
    kill -0 "$service" || { cat "$log" >&2; exit 1; }
    sleep 0.2
  done
  get=(curl --silent --show-error --fail-with-body --noproxy '*')
  expect "$1" "${get[@]}" --get "$url/graphql" --data-urlencode 'query={ node(id: ":acme") { label } }'
  expect renderYogaGraphiQL "${get[@]}" --header 'accept: text/html' "$url/graphql"
  expect 'kgsql explorer' "${get[@]}" "$url/"
  trap - EXIT
  kill "$service"
  for _ in {1..100}; do
    "${get[@]}" "$url/health" &>/dev/null || exit 0
    sleep 0.2
  done
  echo "The service outlived SIGTERM: ${*:2}" >&2
  exit 1
)

# try_install NAME SOURCE
try_install() {
  echo "-- An install from $1"
  cp -r "$checkout/test/install" "$scratch/$1"
  cd "$scratch/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --engine-strict "$2" @types/node@20
  local kgsql=node_modules/.bin/kgsql
  $kgsql import data.ttl
  expect '"name": "Acme"' $kgsql query --format json 'SELECT ?name { :acme rdfs:label ?name }'
  try_service Acme $kgsql serve
  "$checkout/node_modules/.bin/tsc" --strict --skipDefaultLibCheck --module nodenext --target es2022 --types node library.ts
  expect 'The library works.' node library.js
  expect 'type Query' node --print "fs.readFileSync(require.resolve('kgsql/schema.graphql'), 'utf8')"
}

git clone --quiet "$checkout" "$scratch/clone"
try_install git "git+file://$scratch/clone" &
from_git=$!

echo '-- npm start on a fresh clone'
cd "$scratch/clone"
try_service 'Acme Fasteners' npm start --
[ -z "$(git status --porcelain)" ] || { echo 'npm start changed the checkout:' >&2; git status --short >&2; exit 1; }

npm pack --silent --pack-destination "$scratch"
try_install tarball "$scratch"/kgsql-*.tgz

npm install --silent --prefix "$scratch/node" node@24
PATH=$scratch/node/node_modules/node/bin:$PATH
expect v24. node --version
try_install tarball-on-node-24 "$scratch"/kgsql-*.tgz
wait "$from_git"
