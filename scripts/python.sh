# Sourced by the scripts that need Python. It installs the packages of requirements.txt in a virtual
# environment under target/, unless they are there already, and sets `venv` to its folder.
venv=${CARGO_TARGET_DIR:-target}/venv
if ! cmp -s scripts/requirements.txt "$venv/requirements.txt"; then
    python3 -m venv --clear "$venv" || { echo "error: install python3-venv" >&2; exit 1; }
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r scripts/requirements.txt
    cp scripts/requirements.txt "$venv"
fi
