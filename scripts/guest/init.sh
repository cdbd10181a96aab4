#!/bin/sh
# The guest's first process. It tries each export under /exports and reports on the second serial port, so
# that no message of the kernel gets between its lines.
export PATH=/sbin:/bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
stty -F /dev/ttyS1 -onlcr
{
    depmod
    modprobe -a veth bridge 8021q sch_taprio sch_etf sch_ingress cls_flower cls_matchall act_skbedit act_mirred
    # All nodes share one processor. They take turns frame by frame, so that no broadcast holds up a gate while
    # it crosses the network, and only the talkers come before the thread that passes frames on.
    echo 1 >/proc/sys/net/core/dev_weight
    echo 1 >/proc/sys/net/core/netdev_budget
    chrt --fifo --pid 40 "$(pidof ksoftirqd/0)"
    echo "kernel: $(uname -r)"
    for folder in /exports/*/; do
        folder=${folder%/}
        echo "== $(cat "$folder.name")"
        if [ -f "$folder.script" ]; then
            (cd "$folder" && unshare --net --mount /bin/sh "$folder.script")
        else
            read -r slow_motion traffic runs link <"$folder.options"
            trial "$folder" "$slow_motion" "$traffic" "$runs" "$link"
        fi
        case $? in
            0) echo "result: passed" ;;
            1) echo "result: failed" ;;
            *) echo "result: not tried" ;;
        esac
    done
    echo "done"
} 2>&1 | cat >/dev/ttyS1
poweroff -f
