#!/bin/sh
# A Python for Windows with what Inkscape's has, numpy and lxml: windows-python.sh FOLDER PIP
# It is conda-forge's build, which brings Microsoft's C library. Wine's own lacks functions that numpy calls.
set -eu

if ! command -v micromamba >/dev/null; then
    echo "micromamba is needed to fetch a Python for Windows. Install it, and put it on the PATH." >&2
    exit 1
fi
folder=$(realpath --canonicalize-missing "$1")
rm -rf "$folder"
micromamba create --quiet --yes --prefix "$folder" --platform win-64 --channel conda-forge 'python>=3.12.4,<3.13'
"$2" install --quiet --no-compile --target "$folder/Lib/site-packages" \
    --platform win_amd64 --python-version 3.12 --only-binary=:all: numpy lxml
# The platform module does without it. Under wine its query is slow, and on a busy computer can hang Python's exit.
rm "$folder/DLLs/_wmi.pyd"
