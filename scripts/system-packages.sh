#!/bin/sh
# Installs the Debian packages that "run", "test" or "steady-machine" needs, if missing, and says which.
set -eu

packages="gcc libc6-dev libffi-dev python3-dev python3-venv espeak-ng
    fonts-inter fonts-dejavu-core fonts-symbola"
if grep -qs "Raspberry Pi" /proc/device-tree/model; then
    # To draw with no desktop, and to build the GPIO library where there is no wheel.
    packages="$packages libegl1 libgbm1 libgles2 libgl1-mesa-dri swig liblgpio-dev"
fi
if [ "$1" = test ]; then
    packages="$packages git xvfb xdotool chromium openssl systemd
        gcc-avr avr-libc avrdude libsimavr-dev libelf-dev"
    if [ "$(uname -m)" = x86_64 ]; then
        packages="$packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user"
    fi
elif [ "$1" = steady-machine ]; then
    packages="$packages qemu-system-x86 busybox-static"
fi

if ! command -v apt-get >/dev/null; then
    echo "This is not Debian. If a step fails, install the equivalents of:" $packages
    exit 0
fi

missing=""
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing system packages:$missing"
[ "$(id -u)" = 0 ] && sudo="" || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
