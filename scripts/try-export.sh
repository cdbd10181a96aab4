#!/usr/bin/env bash
# Tries taprio exports on Debian's kernel under QEMU. The guest has no network beyond itself, and this
# machine's network and kernel stay as they are. docs/linux.md says what the trial shows.
#
#   scripts/try-export.sh [--kernel 6.1|6.12] [--slow-motion N] [--no-flood] [--twice] [--cut LINK] FOLDER...
#
# --slow-motion N   Stretches all times N times; 1 is real time. By default the guest takes what it needs.
# --no-flood        Sends no best-effort frames.
#
# These two hold for all folders after them, and the following for the next one only.
#
# --twice           Runs every script a second time before the talkers start.
# --cut LINK        Takes the cable of LINK, such as 'north>east', down halfway through.
# --script FILE     Runs this shell script in the folder in place of the trial. It may name programs of this
#                   machine that it needs in a line '# needs: PROGRAM...'.
#
# Exits with 0 if every export did its job, 1 if one did not, and 2 if one could not be tried.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

cache=$root/build/guest
PATH=$PATH:/usr/sbin:/sbin

fail() {
    echo "try-export.sh: $*" >&2
    exit 2
}

# Prints the modules that the given ones need, themselves included.
with_dependencies() {
    local folder=$1 name file
    for name in "${@:2}"; do
        file=$(find "$folder" -name "${name//[-_]/[-_]}.ko*" -print -quit)
        [[ -n $file ]] || continue  # It is built in.
        echo "$file"
        # shellcheck disable=SC2046
        with_dependencies "$folder" $(xzcat -f "$file" | tr '\0' '\n' | sed -n 's/^depends=//p' | tr , ' ')
    done
}

# Downloads the newest cloud kernel of a series into $work/package, and sets `package` to its name.
download_kernel() {
    local meta=linux-image-$1-cloud-amd64
    apt-cache show "$meta" >/dev/null 2>&1 || meta=linux-image-cloud-amd64
    package=$(apt-cache depends "$meta" 2>/dev/null | awk '/Depends: linux-image/ { print $2 }')
    [[ $package == linux-image-$1.* ]] && echo "Fetching $package" >&2 &&
        (cd "$work/package" && apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$package")
}

# Keeps the kernel and the few modules that the guest loads. The package is unpacked, never installed.
fetch_kernel() {
    local series=$1 package file modules
    mkdir "$work/package" "$work/kernel"
    download_kernel "$series" || { ((EUID == 0)) && apt-get update -qq && download_kernel "$series"; } ||
        fail "apt has no cloud kernel $series for amd64; run apt-get update, or choose another --kernel"
    dpkg-deb -x "$work"/package/*.deb "$work/package"
    cp "$work"/package/boot/vmlinuz-* "$work/kernel/vmlinuz"
    modules=$work/kernel/modules/${package#linux-image-}
    mkdir -p "$modules"
    # shellcheck disable=SC2046
    with_dependencies "$work/package" $(sed -n 's/^ *modprobe -a //p' "$root/scripts/guest/init.sh") | sort -u |
        while read -r file; do
            xzcat -f "$file" >"$modules/$(basename "${file%.xz}")"
        done
    rm -r "$work/package"
    mv -T "$work/kernel" "$cache/$series"
}

# compile PROGRAM SOURCE
compile() {
    if [[ ! -e $cache/$1 || -n $(find "$root"/{scripts/guest,examples/talker} -newer "$cache/$1") ]]; then
        # shellcheck disable=SC2086
        g++ -std=c++20 -O1 -static -s ${CXXFLAGS:-} -o "$work/$1" "$2" || fail "cannot compile $2"
        mv "$work/$1" "$cache/$1"
    fi
}

# Lays out the guest's file system in $work/root.
make_root() {
    local guest=$work/root program i number folder
    mkdir -p "$guest"/{bin,sbin,slow,lib,proc,sys,dev,exports}
    cp "$(command -v busybox)" "$guest/bin"
    for program in cat chmod depmod env grep id mkdir modprobe mount pidof poweroff sed sleep stty uname unshare; do
        ln -s busybox "$guest/bin/$program"
    done
    # shellcheck disable=SC2046
    for program in ip tc bridge dash chrt $(sed -n 's/^# needs: //p' "${scripts[@]}" </dev/null); do
        cp "$(command -v "$program")" "$guest/sbin" || fail "this machine has no $program"
        ldd "$guest/sbin/$program" | grep -o '/[^ ]*' | xargs cp --parents -t "$guest"
    done
    ln -s ../sbin/dash "$guest/bin/sh"  # The shell of BusyBox would run its own ip and tc.
    cp "$cache/talker" "$cache/trial" "$guest/bin"
    cp -r "$cache/$kernel/modules" "$guest/lib"
    install "$root/scripts/guest/init.sh" "$guest/init"
    install "$root/scripts/guest/slow-tc.sh" "$guest/slow/tc"
    for i in "${!folders[@]}"; do
        folder=${folders[i]} number=$((1000 + i))
        mkdir "$guest/exports/$number"
        printf '%s\n' "${trial_options[i]}" >"$guest/exports/$number.options"
        [[ -z ${scripts[i]:-} ]] || cp -- "${scripts[i]}" "$guest/exports/$number.script"
        find -L "$(realpath -- "$folder")" -maxdepth 1 -type f -regex '.*\.\(sh\|forwarding\|csv\)' \
            -exec cp -t "$guest/exports/$number" {} +
        printf '%s\n' "$folder" >"$guest/exports/$number.name"
    done
}

# The guest's clock counts instructions, one per nanosecond, so the load of this machine cannot change a result.
boot() {
    # The second line spares the one processor all work that would delay a frame.
    local options=(console=ttyS0 quiet panic=-1 nokaslr cryptomgr.notests
        preempt=full mitigations=off init_on_alloc=0 ipv6.disable=1 nowatchdog)
    (cd "$work/root" && find . | busybox cpio -o -H newc 2>/dev/null) >"$work/initrd"
    qemu-system-x86_64 -nodefaults -nic none -display none -no-reboot -m 1024 \
        -accel tcg -icount shift=0,sleep=off -rtc base=2020-01-01,clock=vm -seed 1 \
        -kernel "$cache/$kernel/vmlinuz" -initrd "$work/initrd" \
        -append "${options[*]}" \
        -serial "file:$work/console" -serial file:/dev/stdout </dev/null | tee "$work/report" | sed -u '/^done$/d'
}

kernel=6.1
slow_motion=0
traffic=flood
runs=1
link=
folders=()
scripts=()
trial_options=()
while (($# > 0)); do
    case $1 in
        --kernel)
            [[ ${2:-} =~ ^[0-9]+\.[0-9]+$ ]] || fail "--kernel takes a series such as 6.1 or 6.12"
            kernel=$2
            shift
            ;;
        --slow-motion)
            [[ ${2:-} =~ ^[1-9][0-9]{0,3}$ ]] || fail "--slow-motion takes a whole number from 1 to 9999"
            slow_motion=$2
            shift
            ;;
        --no-flood) traffic=quiet ;;
        --twice) runs=2 ;;
        --cut)
            [[ ${2:-} == *'>'* ]] || fail "--cut takes a link such as 'north>east', in quotes"
            link=$2
            shift
            ;;
        --script)
            [[ -f ${2:-} ]] || fail "--script takes a file"
            scripts[${#folders[@]}]=$2
            shift
            ;;
        -h | --help)
            sed -n '2,/^set /s/^# \?//p' "$0"
            exit
            ;;
        -*) fail "there is no option $1; see --help" ;;
        *)
            [[ -f $1/transmissions.csv ]] || fail "$1 is no folder that 'nowait export --format taprio' wrote"
            folders+=("$1")
            trial_options+=("$slow_motion $traffic $runs $link")
            runs=1 link=
            ;;
    esac
    shift
done
((${#folders[@]} > 0)) || fail "name the folder of a taprio export; see --help"
[[ ${trial_options[-1]} == "$slow_motion $traffic "* && $runs == 1 && -z $link && -z ${scripts[${#folders[@]}]:-} ]] ||
    fail "options go before their folders"
[[ $(uname -m) == x86_64 ]] || fail "the guest runs this machine's ip and tc, so it needs an x86-64 machine"

install_missing "${guest_packages[@]}"
mkdir -p "$cache"
work=$(mktemp -d "$cache/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
{
    flock 9 # Several trials may run at once, and share the cache.
    [[ -d $cache/$kernel ]] || fetch_kernel "$kernel"
    compile talker "$root/examples/talker/talker.cpp"
    compile trial "$root/scripts/guest/trial.cpp"
    make_root
} 9>"$cache/lock"
if ! boot || [[ $(tail -n 1 "$work/report") != "done" ]]; then
    tail -n 30 "$work/console" >&2
    fail "the guest stopped before it had finished"
fi
if grep -qx 'result: not tried' "$work/report"; then
    exit 2
fi
! grep -qx 'result: failed' "$work/report"
