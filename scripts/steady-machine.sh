#!/bin/sh
# Runs a command on a simulated one-core PC whose clock counts instructions, one a nanosecond.
#
#   scripts/steady-machine.sh .venv/bin/python -m bench.acquisition
#
# A virtual machine's host pauses it for milliseconds, which no program inside can prevent. This clock
# stands still meanwhile, so a missed deadline is the fault of the program or of Linux.
# The guest has no network and sees this computer's files read-only.
set -eu

[ $# -gt 0 ] || { echo "usage: $0 COMMAND [ARGUMENT...]" >&2; exit 2; }
[ "$(uname -m)" = x86_64 ] || { echo "$0 runs this computer's programs, so it needs x86-64." >&2; exit 2; }
scripts=$(cd "$(dirname "$0")" && pwd)
"$scripts/system-packages.sh" steady-machine

kernel=$scripts/../build/steady-kernel
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

if [ ! -d "$kernel" ]; then
    echo "Unpacking Debian's kernel into build/steady-kernel"
    package=$(apt-cache depends linux-image-amd64 | awk '/Depends/ { print $2; exit }')
    (cd "$work" && apt-get download -qq "$package" 2>log) || { cat "$work/log" >&2; exit 1; }
    dpkg-deb -x "$work"/*.deb "$work/kernel"
    [ -d "$work/kernel/lib" ] || ln -s usr/lib "$work/kernel/lib"
    busybox depmod -b "$work/kernel" "$(ls "$work/kernel/lib/modules")"
    mkdir -p "$(dirname "$kernel")" && mv "$work/kernel" "$kernel"
fi

mkdir -p "$work/boot/host" "$work/boot/dev"
cp "$(command -v busybox)" "$work/boot"
for module in $(grep -hE '/(virtio_pci|9pnet_virtio|9p)\.ko' "$kernel"/lib/modules/*/modules.dep | tr -d :); do
    (cd "$kernel" && cp --parents lib/modules/*/"$module" lib/modules/*/modules.dep "$work/boot")
done

quoted() {
    for word; do printf "'%s' " "$(printf %s "$word" | sed "s/'/'\\\\''/g")"; done
}
cat >"$work/boot/init" <<EOF
#!/busybox sh
/busybox mount -t devtmpfs dev /dev
/busybox modprobe -a virtio_pci 9pnet_virtio 9p
/busybox mount -t 9p -o ro,trans=virtio,cache=loose,msize=512000 host /host
/busybox mount -t proc proc /host/proc
/busybox mount -t sysfs sys /host/sys
/busybox mount -t devtmpfs dev /host/dev
/busybox mkdir /dev/pts /dev/shm
/busybox mount -t devpts pts /host/dev/pts
/busybox mount -t tmpfs shm /host/dev/shm
/busybox chroot /host /usr/bin/env -i -C $(quoted "$PWD" "PATH=$PATH" "PYTHONPATH=${PYTHONPATH:-}") \\
    HOME=/dev/shm TMPDIR=/dev/shm LANG=C.UTF-8 OPENBLAS_NUM_THREADS=1 $(quoted "$@")
echo \$? >/dev/ttyS1
/busybox reboot -f
EOF
chmod +x "$work/boot/init"
(cd "$work/boot" && find . | busybox cpio -o -H newc >../initrd 2>/dev/null)

# Nehalem has no AVX, so vectors are 128 bits wide, as on a Pi. Pi OS's kernel is preemptible too.
qemu-system-x86_64 -accel tcg -icount shift=0,sleep=off -cpu Nehalem -smp 1 -m 2048 \
    -nodefaults -display none -nic none -no-reboot -serial stdio -serial "file:$work/status" \
    -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
    -kernel "$kernel"/boot/vmlinuz-* -initrd "$work/initrd" \
    -append "console=ttyS0 loglevel=1 panic=-1 preempt=full" </dev/null

status=$(tr -dc 0-9 <"$work/status")
[ -n "$status" ] || { echo "The simulated machine stopped before the command ended." >&2; exit 1; }
exit "$status"
