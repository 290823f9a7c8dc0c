#!/usr/bin/env bash
# Usage: libraries.sh SOURCES FOLDER
# Compiles the engine's libraries to WebAssembly, from the Debian source packages in SOURCES. Those
# that are not there are fetched. FOLDER gets libraries.a, include/, and licences/ with a text for each.
set -euo pipefail
shopt -s extglob nullglob
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1" "$2"/{include,licences}
sources=$(realpath "$1")
folder=$(realpath "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
declare -A versions

fail() {
    echo "labs/web: $*" >&2
    exit 2
}

# Few systems have deb-src lines. So apt gets lists of its own, for the archives that have zlib.
apt_options=(-qq -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=-
    -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o APT::Sandbox::User="$(id -un)")
list_sources() {
    mkdir -p "$work/lists/partial"
    apt-cache madison zlib1g |
        sed -nE 's#.*\| *([^ ]+) ([^ ]+)/([^ /]+) [^ ]+ Packages$#deb-src \1 \2 \3#p' |
        sort -u >"$work/sources.list"
    [ -s "$work/sources.list" ] || fail "apt knows no archive with Debian's packages; run apt-get update"
    apt-get "${apt_options[@]}" update || fail "cannot list Debian's source packages"
}

# The newest version that the archive really has: a mirror may list one before it holds it.
fetch() {
    [ -d "$work/lists" ] || list_sources
    for version in $(apt-cache "${apt_options[@]}" madison "$1" | cut -d'|' -f2 | sort -urV); do
        download=$(mktemp -dp "$work")
        if (cd "$download" && apt-get "${apt_options[@]}" source --download-only --only-source "$1=$version"); then
            mv "$download" "$sources/$1"
            return
        fi
        echo "labs/web: $1 $version cannot be fetched; looking for an older one" >&2
    done
    fail "cannot fetch the source of $1; put the files of 'apt-get source -d $1' in $sources/$1"
}

# Usage: unpack PACKAGE TITLE LICENCE_FILE... Leaves the shell in its folder.
unpack() {
    package=$1
    [ -d "$sources/$package" ] || fetch "$package"
    control=("$sources/$package"/*.dsc)
    dpkg-source --no-check --no-copy -q -x "${control[0]}" "$work/$package" >/dev/null
    cd "$work/$package"
    version=$(sed -nE '0,/^Version: /s/^Version: //p' "${control[0]}")
    versions[$package]=$(sed -E 's/^[0-9]+://; s/[-+].*//' <<<"$version")
    cat "${@:3}" >"$folder/licences/$2 $version"
    echo "Compiling $2 $version"
}

# Usage: compile 'OPTIONS' FILE... The files of one folder. emcc is slow to start, so it takes several.
compile() {
    read -ra options <<<"$1"
    shift
    (cd "$(dirname "$1")" && basename -a "$@" | xargs -n 8 -P "$(nproc)" emcc -c -O2 -w -ffp-contract=off \
        -mbulk-memory -mnontrapping-fptoint -Werror=implicit-function-declaration -D_GNU_SOURCE \
        -DHAVE_CONFIG_H -DPACKAGE_NAME="\"$package\"" -DPACKAGE_VERSION="\"${versions[$package]}\"" \
        -I. -I"$here" -I"$folder/include" "${options[@]}")
}

unpack fftw3 FFTW COPYRIGHT COPYING
cp api/fftw3.h "$folder/include"
for part in api kernel threads reodft dft dft/scalar dft/scalar/codelets rdft rdft/scalar rdft/scalar/r2{cb,cf,r}; do
    compile "-O1 -I$PWD" "$part"/!(f77api|openmp|*guru*|*-wisdom*).c
done

unpack libsndfile libsndfile COPYING
cp include/sndfile.h "$folder/include"
for part in src src/{ALAC,G72x,GSM610}; do
    compile "-I$PWD/src" "$part"/!(test_*|*_test|new).c
done

unpack jansson Jansson LICENSE
cp src/jansson.h "$folder/include"
sed -E 's/@json_inline@/inline/; s/@json_have_long_long@/1/; s/@json_[a-z_]+@/0/' src/jansson_config.h.in \
    >"$folder/include/jansson_config.h"
echo '#include <config.h>' >src/jansson_private_config.h
compile '' src/*.c

unpack utf8proc utf8proc LICENSE.md
cp utf8proc.h "$folder/include"
compile '' ./utf8proc.c

unpack expat Expat COPYING
cp expat/lib/expat{,_external}.h "$folder/include"
echo '#include <config.h>' >expat/lib/expat_config.h
compile '' expat/lib/xml{parse,role,tok}.c

unpack zlib zlib LICENSE
cp zlib.h zconf.h "$folder/include"
compile '' ./!(gz*).c

unpack bzip2 bzip2 LICENSE
cp bzlib.h "$folder/include"
compile '' ./{blocksort,bzlib,compress,crctable,decompress,huffman,randtable}.c

unpack xz-utils liblzma COPYING
cd src/liblzma
cp -r api/lzma{,.h} "$folder/include"
for part in check common delta lz lzma simple; do
    compile "$(printf -- "-I$PWD/%s " ../common check common delta lz lzma rangecoder simple)" \
        "$part"/!(*encoder*|*tablegen|*_small|*_mt|easy_*|hardware_*|outqueue|string_*|lzip_*).c
done

unpack libarchive libarchive COPYING
cd libarchive
cp archive{,_entry}.h "$folder/include"
compile '' ./archive_{acl,blake2s*_ref,check_magic,cmdline,cryptor,entry,entry_{sparse,xattr},hmac,options}.c \
    ./archive_{ppmd?,random,rb,string,string_sprintf,time*,util,virtual}.c ./filter_fork_posix.c \
    ./archive_read{,_add_passphrase,_open_{filename,memory},_set_options}.c \
    ./archive_read_support_filter_{bzip2,gzip,program,xz,zstd}.c \
    ./archive_read_support_format_{7zip,rar,rar5,tar,zip}.c ./archive_write{,_set_{format,format_zip,options,passphrase}}.c

emscripten=$(em-config EMSCRIPTEN_ROOT)
cat "$emscripten/system/lib/libc/musl/COPYRIGHT" >"$folder/licences/musl $(cat "$emscripten/system/lib/libc/musl/VERSION")"
awk -v RS= -v ORS='\n\n' '/^Files:[ \n]+\*\n|^License: Expat\n/' /usr/share/doc/emscripten/copyright \
    >"$folder/licences/Emscripten $(emcc -dumpversion)"

find "$work" -name '*.o' | sort >"$work/objects"
emar qcs "$work/libraries.a" "@$work/objects"
mv "$work/libraries.a" "$folder"
