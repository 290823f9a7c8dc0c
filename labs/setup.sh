# shellcheck shell=sh
# Sourced, at the top of the project, by labs/run, tests/run and .ci/run.

APT_PACKAGES='build-essential cmake pkg-config libfftw3-dev libsndfile1-dev libjansson-dev zlib1g-dev
    libutf8proc-dev libmatio-dev libarchive-dev libexpat1-dev libmicrohttpd-dev libpng-dev
    fonts-dejavu-core'

# Installs whichever of these Debian packages are missing.
apt_install() {
    missing=
    for package; do
        case $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) in
        *' ok installed'*) ;;
        *) missing="$missing $package" ;;
        esac
    done
    [ -n "$missing" ] || return 0
    echo "Installing$missing"
    as_root=
    [ "$(id -u)" = 0 ] || as_root=sudo
    $as_root apt-get update -qq
    # shellcheck disable=SC2086 # a list of names
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        $missing >/dev/null
}

# Installs what synthlab needs, and any further Debian packages. Without apt, says what to install.
install_dependencies() {
    if command -v apt-get >/dev/null; then
        # Any of Debian's builds of gnuplot will do.
        command -v gnuplot >/dev/null || set -- "$@" gnuplot-nox
        # shellcheck disable=SC2086 # a list of names
        apt_install $APT_PACKAGES "$@"
    elif ! command -v cmake >/dev/null || ! command -v gnuplot >/dev/null ||
        ! pkg-config --exists fftw3 sndfile jansson libutf8proc zlib ${1+criterion} 2>/dev/null; then
        cat >&2 <<END
There is no apt here, so install these packages and run $0 again:
  brew install cmake pkg-config fftw libsndfile jansson utf8proc libmatio libarchive expat libmicrohttpd gnuplot criterion
  sudo dnf install gcc make cmake pkgconf fftw-devel libsndfile-devel jansson-devel utf8proc-devel zlib-devel matio-devel libarchive-devel expat-devel libmicrohttpd-devel libpng-devel gnuplot
The tests also need Criterion, from https://github.com/Snaipe/Criterion where it has no package.
END
        exit 2
    fi
}

# Usage: build FOLDER TARGET [CMAKE_OPTION...]
build() {
    folder=$1
    target=$2
    shift 2
    echo "Building $target in $folder/"
    cmake -S . -B "$folder" "$@" >/dev/null
    cmake --build "$folder" --target "$target" --parallel "$(getconf _NPROCESSORS_ONLN)" \
        >"$folder/build.log" 2>&1 || {
        tail -n 60 "$folder/build.log" >&2
        exit 2
    }
}
