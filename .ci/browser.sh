#!/usr/bin/env bash
# Runs the dashboard's tests in Chromium, which it installs if it is missing.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/postgres.sh

if [ -z "${CHROMIUM:-}" ] && ! command -v chromium >/dev/null; then
  as_root apt-get update -q
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy chromium
fi

echo '== Tests in a browser'
npm run test:browser
