#!/bin/sh
# Gradescope runs this once, as root, to make the autograder's image: it builds synthlab from the
# source beside it. AUTOGRADER_ROOT stands in for /autograder on any other machine.
set -eu
cd "${AUTOGRADER_ROOT:-/autograder}/source"

interpreters=
if [ -f run-functions ]; then
    interpreters='octave octave-signal python3-numpy python3-scipy'
fi

missing=
for package in build-essential cmake pkg-config libfftw3-dev libsndfile1-dev libjansson-dev \
    zlib1g-dev libutf8proc-dev libmatio-dev libarchive-dev libexpat1-dev $interpreters; do
    case $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) in
    *' ok installed') ;;
    *) missing="$missing $package" ;;
    esac
done
if [ -n "$missing" ]; then
    apt-get update
    # shellcheck disable=SC2086 # a list of names
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing
fi

mkdir -p synthlab
tar -xzf synthlab.tar.gz --no-same-owner -C synthlab
cmake -S synthlab -B build -DSYNTHLAB_WITH_MICROHTTPD=OFF
cmake --build build --target synthlab --parallel 2

# A fault in the rubric should stop the set-up, and not the first student.
build/synthlab rubric rubric.ini >/dev/null
