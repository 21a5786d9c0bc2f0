#!/bin/sh
# Runs the tests on conda-forge's QGIS 3.44, in a copy of the checkout that has a .venv of its own.
# QGIS344_HOME says where the copy is kept; delete it to start afresh. QGIS344_ENV names an environment that exists.
set -eu
home=${QGIS344_HOME:-/var/tmp/barrier-routes-qgis344}
prefix=${QGIS344_ENV:-$home/env}
conda=$(command -v micromamba || command -v mamba || command -v conda || true)
if [ -z "$conda" ]; then
    echo "This needs micromamba, mamba or conda, to fetch QGIS 3.44 from conda-forge." >&2
    exit 1
fi
[ -x "$prefix/bin/qgis" ] ||
    "$conda" create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge qgis=3.44 scipy shapely pip

copy=$home/barrier-routes
mkdir -p "$copy"
find "$copy" -mindepth 1 -maxdepth 1 ! -name .venv ! -name .dev -exec rm -rf {} +
{ git ls-files -z --cached --others --exclude-standard; printf '.git\0'; } |
    tar --null --ignore-failed-read --files-from - -cf - | tar -xf - -C "$copy"
[ ! -d ../shared ] || ln -sfn "$(cd ../shared && pwd -P)" "$home/shared"

cd "$copy"
unset MAKEFLAGS
exec "$conda" run --prefix "$prefix" make test PYTHON="$prefix/bin/python" TESTS="$*"
