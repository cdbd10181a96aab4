#!/bin/sh
# Runs in the guest: examples/clocks.sh on a line of three nodes. They share one clock, so this shows that the
# nodes agree on a grandmaster and learn TAI from it, and not how closely they follow.
# needs: ptp4l phc2sys pmc
# shellcheck source=cli/tests/kernel/checks.sh
. ./checks.sh
mkdir -p /run /var/run
for node in first middle last; do
    ip netns add $node
done
ip -n middle link add swp0 up type veth peer name eth0 netns first
ip -n middle link add swp1 up type veth peer name eth0 netns last
ip -n first link set eth0 up address 02:00:00:00:00:02
ip -n last link set eth0 up address 02:00:00:00:00:01

# start NODE ARGUMENT...: each node needs a folder of its own for the socket of ptp4l.
start() {
    node=$1
    shift
    ip netns exec "$node" /bin/sh -c 'mount -t tmpfs tmpfs /var/run && exec /bin/sh clocks.sh "$@"' sh "$@" \
        >"$node.log" 2>&1 &
}

soon() {
    seconds=0
    until "$@"; do
        [ $((seconds += 4)) -le 200 ] || return 1
        sleep 4
    done
}

# The kernel lists how far each of its clocks is ahead. The second is UTC and the fourth TAI.
tai_is_ahead_by() {
    # shellcheck disable=SC2046
    set -- "$1" $(sed -n 's/^ *\.offset: *\([0-9]*\) nsecs/\1/p' /proc/timer_list)
    [ $((($5 - $3 + 500000000) / 1000000000)) = "$1" ]
}

start middle --software swp0 swp1
start last --software eth0
check "nodes synchronise without a chosen grandmaster" soon grep -qs "to SLAVE" middle.log last.log
check "CLOCK_TAI then still shows UTC" tai_is_ahead_by 0

start first --software --grandmaster eth0
grandmaster=$!
check "the chosen grandmaster wins beyond a switch" soon grep -qs "best master clock 020000.fffe.000002" last.log
check "CLOCK_TAI is then 37 s ahead" soon tai_is_ahead_by 37
kill "$grandmaster"
wait "$grandmaster"

# The commands for cards, as far as they go without one: phc2sys asks ptp4l for the ports, and finds no clock.
mkdir cardless
printf '#!/bin/sh\nexec /sbin/ptp4l "$@" -S\n' >cardless/ptp4l
chmod +x cardless/ptp4l
PATH=$PWD/cardless:$PATH
start first --grandmaster eth0
check "phc2sys reaches ptp4l" soon grep -qs "no suitable ports" first.log
