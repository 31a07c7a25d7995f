#!/bin/sh
# install_debian_package.sh PACKAGE CHECK...: install PACKAGE with apt, unless the command CHECK already succeeds.
set -eu
package=$1
shift
"$@" >/dev/null 2>&1 && exit 0
if ! command -v apt-get >/dev/null; then
    echo "Cannot install $package: this system has no apt." >&2
    exit 1
fi
[ "$(id -u)" = 0 ] && as_root="" || as_root=sudo
$as_root apt-get update --quiet
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install --quiet --yes --no-install-recommends "$package"
"$@" >/dev/null 2>&1
