# shellcheck shell=bash
# Builds for other targets without installing anything. Set `tools` to a folder, then source this file.

arch=$(uname -m)-linux-gnu
libraries=$tools/usr/lib:$tools/usr/lib/$arch:$tools/lib/$arch${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}

fail() {
    echo "error: $1" >&2
    exit 1
}

# unpack ADVICE PACKAGES...: unpacks Debian packages, and those that they lack, into $tools.
unpack() {
    local advice=$1 lacking
    shift
    [[ -e $tools/$1.done ]] && return
    lacking=$(apt-get --simulate --no-install-recommends install "$@" | awk '/^Inst /{print $2}') ||
        fail "apt-get does not offer $*; run \`apt-get update\`, or $advice"
    mkdir -p "$tools/$1"
    # shellcheck disable=SC2086 # One word for each package.
    (cd "$tools/$1" && apt-get download "$@" $lacking >&2)
    for archive in "$tools/$1"/*.deb; do
        dpkg -x "$archive" "$tools"
    done
    rm -r "${tools:?}/$1"
    touch "$tools/$1.done"
}

# cross_cargo TARGET LIBRARIES COMMAND ARGUMENTS...: runs Cargo for a target. If rustup has not
# installed that, Debian's compiler builds its standard LIBRARIES from source.
cross_cargo() {
    if [[ -d $(rustc --print target-libdir --target "$1") ]]; then
        rustc --version
        cargo "$3" --target "$1" "${@:4}"
        return
    fi
    unpack "run \`rustup target add $1\`" rustc-web rust-web-src
    (
        export LD_LIBRARY_PATH=$libraries RUSTC=$tools/usr/bin/rustc RUSTC_BOOTSTRAP=1
        "$RUSTC" --version
        cargo "$3" --target "$1" "-Zbuild-std=$2" "${@:4}"
    )
}

# emulator PROCESSOR: sets the array `qemu` to a command that runs Linux programs for it.
emulator() {
    qemu=("qemu-$1")
    if ! command -v "qemu-$1" >/dev/null; then
        unpack "install qemu-user" qemu-user
        qemu=(env "LD_LIBRARY_PATH=$libraries" "$tools/usr/bin/qemu-$1")
    fi
}
