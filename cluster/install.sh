#!/usr/bin/env bash
# Installs distmoea into ~/distmoea-env with the Python and the libraries of versions.txt, and
# makes that the environment of this user's shells. Arguments are further packages to install.
set -euo pipefail
clone=$(cd "$(dirname "$0")/.." && pwd)
versions=$clone/cluster/versions.txt
wanted=$(sed -n 's/^python==//p' "$versions")
environment=~/distmoea-env

version_of() { "$1" -c 'import platform; print(platform.python_version())' 2>/dev/null; }

find_python() {
    for name in "python${wanted%.*}" python3; do
        while read -r python; do
            # Not one of the old environment, which is about to be emptied.
            if [[ $python != "$environment"/* && $(version_of "$python") == "$wanted" ]]; then
                echo "$python"
                return
            fi
        done < <(type -ap "$name")
    done
    command -v uv >/dev/null && uv python install "$wanted" >&2 && uv python find --system "$wanted"
}

if [[ $(version_of "$environment/bin/python") != "$wanted" || ! -x $environment/bin/pip ]]; then
    if ! python=$(find_python); then
        echo "$HOSTNAME has no Python $wanted (its python3 is $(version_of python3 || echo missing))," \
            "and Ray needs the same on all nodes. Install that version, or uv, which fetches it;" \
            "or write the version that all your machines have into cluster/versions.txt." >&2
        exit 1
    fi
    "$python" -m venv --clear "$environment"
fi

install=("$environment/bin/pip" install --quiet --constraint "$versions")
wheel=$(find "$clone/cluster" -name 'distmoea-*.whl' | sort -V | tail -1)
if [[ $wheel ]]; then   # `distmoea init --cluster` leaves one
    "${install[@]}" --force-reinstall --no-deps "$wheel"
    "${install[@]}" "$wheel" "$@"
else   # editable, so that code which Ray copies to the node later needs no second install
    "${install[@]}" --editable "$clone" "$@"
fi
grep -qs distmoea-env ~/.bashrc || printf '\n. ~/distmoea-env/bin/activate\n' >> ~/.bashrc
