# shellcheck shell=sh
# Sourced, at the top of the project, by the scripts that need Node.js.

# Ends the script, as skipped, unless each of these programs is on the PATH.
require() {
    for program; do
        if ! command -v "$program" >/dev/null; then
            echo "$0: skipped, since $program is not installed"
            exit 0
        fi
    done
}

install_packages() {
    require node npm
    installed=tests/serve/node_modules/installed-lock.json
    if ! cmp -s tests/serve/package-lock.json "$installed"; then
        (cd tests/serve && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)
        cp tests/serve/package-lock.json "$installed"
    fi
}
