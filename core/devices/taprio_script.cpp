#include "core/devices/taprio_script.hpp"

#include <fmt/core.h>

#include "core/devices/shell.hpp"
#include "core/model/names.hpp"

namespace nowait {
namespace {

// Beside tc these use only /sys, and manage without it: a network namespace may show another one's.
constexpr std::string_view script_functions = R"sh(
# fact INTERFACE NAME: what the kernel tells of the interface, or nothing.
fact() {
    cat "/sys/class/net/$1/$2" 2>/dev/null || true
}

# A link without carrier counts as 10 Mbit/s, at which the kernel refuses intervals under 48 us.
wait_for_carrier() {
    seconds=10
    for port; do
        while [ "$(fact "$port" carrier)" = 0 ] && [ "$seconds" -gt 0 ]; do
            sleep 1
            seconds=$((seconds - 1))
        done
        if [ "$(fact "$port" carrier)" = 0 ]; then
            printf '%s\n' "$port has no carrier after 10 s." >&2
        fi
    done
}

# refused INTERFACE QUEUES LINK SPEED: notes why. The list needs so many queues and Mbit/s.
refused() {
    [ "$1" != "$last_refused" ] || return 0
    last_refused=$1
    queues=/sys/class/net/$1/queues
    speed=$(fact "$1" speed)
    [ "${speed:-1}" -gt 0 ] || speed=10
    if ! command -v tc >/dev/null; then
        cause="There is no tc on the PATH. It comes with iproute2."
    elif ! tc qdisc show dev "$1" >/dev/null 2>&1; then
        cause="There is no such interface. Export again with --interfaces and its real name."
    elif [ -d "$queues" ] && [ ! -d "$queues/tx-$(($2 - 1))" ]; then
        cause="It has fewer than $2 transmit queues. Give their number as q_num, and export again."
    elif [ "${speed:-$4}" -lt "$4" ] && [ "$(fact "$1" carrier)" = 0 ]; then
        cause="It has no carrier, so it counts as $speed Mbit/s, and the list needs $4. Check its cable."
    elif [ "${speed:-$4}" -lt "$4" ]; then
        cause="The kernel takes it for $speed Mbit/s, and the list needs $4. Check its speed and its rate."
    else
        may_be_running=yes
        if [ "$(id -u)" != 0 ]; then
            cause="Run this script as root."
        elif [ -d "$queues" ] && [ -z "$(fact "$1" carrier)" ] && [ "$4" -gt 10 ]; then
            cause="It is down, so its speed may be unknown. Bring it up."
        else
            cause="The kernel's reason is above, and dmesg may have the driver's."
        fi
    fi
    faults="$faults
The gate list of $1, link $3 in the topology, was refused. $cause"
}

# Some drivers take no list while one runs, or hold it against those of the other ports. Nor can a running
# list change its classes or flags. Fails if there was nothing to remove.
remove_lists() {
    status=1
    for port; do
        if tc qdisc del dev "$port" root 2>/dev/null; then
            status=0
        fi
    done
    return "$status"
}

load_lists() {
faults='' last_refused='' may_be_running=''
)sh";

constexpr std::string_view script_steps = R"sh(
wait_for_carrier "$@"
load_lists
if [ -n "$may_be_running" ] && remove_lists "$@"; then
    echo "Removed the running lists of this node, to try once more." >&2
    wait_for_carrier "$@"
    load_lists
fi
if [ -n "$faults" ]; then
    printf '%s\n' "$faults" >&2
    exit 1
fi
)sh";

}  // namespace

std::string taprio_script(std::string_view node, const std::vector<std::string>& interfaces,
                          std::string_view commands) {
    std::string words;
    for (const std::string& interface : interfaces) {
        words += ' ' + shell_word(interface);
    }
    return fmt::format(
        "#!/bin/sh\n# Gate control lists of node {}, written by nowait.\nset -e\n{}{}}}\n\nset --{}{}",
        printable(node), script_functions, commands, words, script_steps);
}

}  // namespace nowait
