#!/usr/bin/env bash
# Installs Chromium, its driver and a Japanese font, unless a driver is already on PATH.
set -euo pipefail

command -v chromedriver >/dev/null || exec "$(dirname "$0")/install_packages.sh" \
  "Chrome or Chromium, and its chromedriver on PATH" \
  chromium chromium-driver fonts-ipaexfont-gothic fonts-liberation
