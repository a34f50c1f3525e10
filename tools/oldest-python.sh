#!/bin/sh
# The oldest Python that we run on, with this checkout and each dependency at its lower bound: oldest-python.sh FOLDER
set -eu

if ! command -v micromamba >/dev/null; then
    echo "micromamba is needed to fetch Python 3.10. Install it, and put it on the PATH." >&2
    exit 1
fi
folder=$(realpath --canonicalize-missing "$1")
rm -rf "$folder"
micromamba create --quiet --yes --prefix "$folder" --channel conda-forge python=3.10 pip
# shellcheck disable=SC2046  # one word for each dependency
"$folder/bin/pip" install --quiet --no-compile --editable . hypothesis pillow pytest pytest-xdist scipy shapely \
    $(sed -n '/^dependencies = \[/,/^\]/s/^ *"\(.*\)>=\(.*\)",.*/\1==\2/p' pyproject.toml)
