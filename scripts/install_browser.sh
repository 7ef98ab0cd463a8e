#!/usr/bin/env bash
# Installs Chromium, its driver and a Japanese font, unless a driver is already on PATH.
set -euo pipefail

if command -v chromedriver >/dev/null; then
  exit 0
fi
if ! command -v apt-get >/dev/null; then
  echo "The browser tests need Chrome or Chromium, and its chromedriver on PATH." >&2
  exit 1
fi
as_root=()
if [ "$(id -u)" -ne 0 ]; then
  as_root=(sudo)
fi
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  chromium chromium-driver fonts-ipaexfont-gothic fonts-liberation >/dev/null
