#!/usr/bin/env bash
# Installs Node.js and npm, unless npm is already on PATH.
set -euo pipefail

command -v npm >/dev/null || exec "$(dirname "$0")/install_packages.sh" "Node.js 18 or later" nodejs npm
