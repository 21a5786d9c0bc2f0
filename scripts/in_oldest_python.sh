#!/bin/sh
# Runs the solver's tests on the libraries of the official macOS builds of QGIS 3.22 to 3.40, which are the oldest in use.
# OLD_PYTHON names a Python 3.9. Without it, one is looked for on the PATH, or fetched with micromamba, conda or uv.
set -eu
home=.dev/oldest
if [ ! -e "$home/ready" ]; then
    python=${OLD_PYTHON:-$(python3.9 -c "import sys; print(sys.executable)" 2>/dev/null || true)}
    conda=$(command -v micromamba || command -v mamba || command -v conda || true)
    rm -rf "$home"
    if [ -n "$python" ]; then
        "$python" -m venv "$home"
    elif [ -n "$conda" ]; then
        "$conda" create --quiet --yes --prefix "$PWD/$home" --channel conda-forge python=3.9 pip
    elif command -v uv >/dev/null; then
        uv venv --seed --python 3.9 "$home"
    else
        echo "This needs Python 3.9. Set OLD_PYTHON to one, or install micromamba, conda or uv." >&2
        exit 1
    fi
    # The oldest numba that the plugin uses comes too: the tests run the search both with it and without.
    "$home/bin/python" -m pip install --quiet numpy==1.20.1 scipy==1.5.4 shapely==1.7.1 numba==0.56.4 \
        pyproj pytest hypothesis
    touch "$home/ready"
fi
ln -sfn .. .dev/barrier_routes
[ $# -gt 0 ] || set -- tests/solver
exec "$home/bin/python" -m pytest "$@"
