#!/bin/sh
# Runs on Linux 6.12, in the export of `cable`: does a.sh wait, load again, and name the true cause?
# needs: setpriv
# shellcheck source=cli/tests/kernel/checks.sh
. ./checks.sh
mount -t sysfs sysfs /sys

# loads [COMMAND...]: a.sh succeeds, under the command if there is one, and leaves its own list running.
loads() {
    "$@" /bin/sh a.sh >said.log 2>&1 && tc qdisc show dev eth0 | grep -q 'taprio 100: root.* tc 8 '
}

# blames CAUSE COMMAND...: the command fails, and gives this cause and no other.
blames() {
    cause=$1
    shift
    ! "$@" >said.log 2>&1 && [ "$(grep -c 'was refused' said.log)" = 1 ] && grep -q "was refused. $cause" said.log
}

check "a missing interface is named" blames "There is no such interface" /bin/sh a.sh
ip link add eth0 up numtxqueues 4 type veth
check "too few queues are named" blames "It has fewer than 8 transmit queues" /bin/sh a.sh
ip link del eth0

# Like a card, and unlike a veth pair, a bridge knows its speed only while it has a carrier.
ip link add eth0 numtxqueues 8 type bridge
ip link add plug up master eth0 type veth peer name socket
check "an interface that is down is named" blames "It is down" /bin/sh a.sh
ip link set eth0 up
sleep 2
check "a missing carrier is named" blames "It has no carrier" /bin/sh a.sh
(sleep 3 && ip link set socket up) &
check "the script waits for the carrier" loads
check "the carrier was there when it ended" grep -q 1 /sys/class/net/eth0/carrier

check "a second run succeeds" loads
check "it leaves the list running where the kernel allows that" [ ! -s said.log ]
check "a missing privilege is named" blames "Run this script as root" setpriv --reuid 1 /bin/sh a.sh

tc qdisc del dev eth0 root
tc qdisc add dev eth0 root handle 100: stab overhead 24 taprio num_tc 2 map 0 1 queues 1@0 1@1 base-time 0 \
    sched-entry S 03 1000000 clockid CLOCK_TAI
check "a list with other classes gives way" loads

# A stand-in for the drivers that take no list while one runs.
mkdir driver
cat >driver/tc <<'END'
#!/bin/sh
if [ "$2" = replace ] && /sbin/tc qdisc show dev "$4" | grep -q taprio; then
    echo "RTNETLINK answers: Operation already in progress" >&2
    exit 2
fi
exec /sbin/tc "$@"
END
chmod +x driver/tc
check "a driver that refuses a reload gets the list" loads env "PATH=$PWD/driver:$PATH"
check "that driver did refuse" grep -q "already in progress" said.log

sed 's/clockid CLOCK_TAI/flags 0x2/' a.sh >offload.sh
check "any other cause is left to the kernel" blames "The kernel's reason is above" /bin/sh offload.sh
check "the kernel gave it" grep -Eq "PTP clock|support taprio offload" said.log
