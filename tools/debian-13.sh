#!/bin/sh
# A Debian 13 in a folder, for its Inkscape 1.4, Python 3.13, numpy 2 and wine 10. It needs root.
#   debian-13.sh build FOLDER
#   debian-13.sh run FOLDER COMMAND...    with /tmp, the working folder and FOLDER's parent shared
set -eu

if [ "$(id -u)" != 0 ]; then
    echo "This needs root, to enter another Debian. Run it as root, or in a container." >&2
    exit 1
fi
# In a mount namespace of its own, so that no mount outlives the command.
[ "${1-}" = --unshared ] || exec unshare --mount sh "$0" --unshared "$@"
action=$2
root=$(realpath --canonicalize-missing "$3")
shift 3

case $action in
build)
    apt-get update -qq || true  # some other source may be down
    # shellcheck disable=SC2016  # apt's own placeholder
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
    if [ -z "$mirror" ]; then
        echo "apt knows no Debian mirror. This needs Debian." >&2
        exit 1
    fi
    packages=$(grep -v '^#' "$(dirname "$0")/debian-13-packages.txt" | paste -s -d ,)
    rm -rf --one-file-system "$root"
    mkdir -p "$root"
    mmdebstrap --quiet --mode=root --variant=essential --include="$packages" \
        --keyring=/usr/share/keyrings/debian-archive-keyring.gpg --dpkgopt=force-unsafe-io \
        --dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt='path-exclude=/usr/share/inkscape/tutorials/*' \
        trixie "$root" "deb $mirror trixie main"
    ;;
run)
    echo "127.0.0.1 localhost $(uname -n)" >"$root/etc/hosts"  # or wine asks a name server
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    for shared in /tmp "$PWD" "$(dirname "$root")"; do
        mkdir -p "$root$shared"
        mount --bind "$shared" "$root$shared"
    done
    exec chroot "$root" /usr/bin/env --chdir="$PWD" --unset=TMPDIR PATH=/usr/bin:/bin HOME=/root LANG=C.UTF-8 "$@"
    ;;
*)
    echo "Give build or run." >&2
    exit 2
    ;;
esac
