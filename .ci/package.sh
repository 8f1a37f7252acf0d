#!/usr/bin/env bash
# Installs Gatehouse outside the checkout in each way that a user might, and runs the main job on each.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

check() {
  local name=$1 cli=$2
  shift 2
  echo "== Installed $name"
  npm install --prefer-offline --no-audit --no-fund --loglevel=error --prefix "$work/$name" "$@"
  "$work/$name/$cli" --help >/dev/null
  TEST_CLI="$work/$name/$cli" npx vitest run test/bin/main-job.test.ts
}

npm pack --silent --pack-destination "$work"
check from-tarball bin/gatehouse --global "$work"/gatehouse-*.tgz

# A repository of the files as they are now, committed or not, with nothing built in it.
mkdir "$work/repository"
git ls-files -z --cached --others --exclude-standard |
  tar --null --ignore-failed-read -T - -cf - | tar -xf - -C "$work/repository"
git -C "$work/repository" init --quiet
git -C "$work/repository" add --all
git -C "$work/repository" -c user.name=CI -c user.email=ci@localhost commit --quiet --message Package
check from-git node_modules/.bin/gatehouse "git+file://$work/repository"
check from-git-globally bin/gatehouse --global "git+file://$work/repository"
