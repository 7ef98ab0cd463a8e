#!/usr/bin/env bash
# Installs Debian's packages. The first argument says what they are, for other systems.
set -euo pipefail

if ! command -v apt-get >/dev/null; then
  echo "The tests need $1." >&2
  exit 1
fi
shift
as_root=()
if [ "$(id -u)" -ne 0 ]; then
  as_root=(sudo)
fi
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  "$@" >/dev/null
