# shellcheck shell=bash
# What tools/demo, tools/test and .ci/run share. Source it from the top of the repository.

build_packages=(g++ cmake ninja-build pkg-config iproute2 libsoapysdr-dev soapysdr-tools libasio-dev libfmt-dev
    libhwy-dev libsoxr-dev libusb-1.0-0-dev libcli11-dev libkissfft-dev libumockdev-dev umockdev nlohmann-json3-dev
    libssl-dev)
test_packages=(libgtest-dev libgmock-dev libbenchmark-dev bsdutils procps)

as_root() {
    if [[ $EUID == 0 ]]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "Please run this as root, and then try again: $*" >&2
        return 1
    fi
}

install_missing() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "There is no apt here, so install your system's equivalents of these Debian packages: $*" >&2
        echo "docs/installing.md says what each is for." >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

set_up_for_demo() {
    install_missing "${build_packages[@]}"
}

set_up_for_tests() {
    install_missing "${build_packages[@]}" "${test_packages[@]}"
}

# The name of a preset, then the targets if not all.
build() {
    local preset=$1
    shift
    cmake --preset "$preset" --log-level=WARNING ${SHORTWAVE_WERROR:+-DSHORTWAVE_WERROR=ON} >/dev/null
    cmake --build --preset "$preset" --parallel "$(nproc)" ${1:+--target} "$@"
}

# The name of a preset, then options for ctest. The tests mostly wait, so several share each core.
run_tests() {
    local preset=$1 jobs=$(($(nproc) * ${tests_per_core:-3}))
    shift
    if [[ $(tools/isolate printenv SHORTWAVE_ISOLATED) != yes ]]; then
        echo "This system allows no private network namespace: tests take turns on loopback, and searches are skipped."
        jobs=1
    fi
    ctest --test-dir "build/$preset" --parallel "$jobs" --output-on-failure --no-tests=error "$@"
}
