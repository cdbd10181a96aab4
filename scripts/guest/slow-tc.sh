#!/bin/sh
# Stands in for tc in the guest. It stretches every time after BASE_TIME by SLOW_MOTION, and asks for software
# taprio where the export asks for offload. It leaves alone the interfaces in UNGATED, such as /swp0/swp3/.
previous=
for word; do
    shift
    case $previous in
        dev) case $UNGATED in *"/$word/"*) exit 0 ;; *) set -- "$@" "$word" ;; esac ;;
        base-time) set -- "$@" $((BASE_TIME + (word - BASE_TIME) * SLOW_MOTION)) ;;
        txtime-delay | delta | mask) set -- "$@" $((word * SLOW_MOTION)) ;;
        flags) if [ "$word" = 0x2 ]; then set -- "$@" 0 clockid CLOCK_TAI; else set -- "$@" "$word"; fi ;;
        *) set -- "$@" "$word" ;;
    esac
    case $previous in
        dev) previous=name ;;
        sched-entry) previous=operation ;;
        operation) previous=mask ;;
        *) previous=$word ;;
    esac
done
exec /sbin/tc "$@"
