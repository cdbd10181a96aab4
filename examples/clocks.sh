#!/bin/sh
# Keeps one node's clocks on the network's time with linuxptp, until it is stopped. It must run as root:
#
#   clocks.sh [--grandmaster] [--software] INTERFACE...
#
# --grandmaster   This node gives the others their time, which it takes from its system clock.
# --software      For cards without a clock, on all nodes or none. Time stamps then come from the system clock.
set -eu

utc_offset=37
is_grandmaster=false
has_card_clocks=true
while :; do
    case ${1:-} in
        --grandmaster) is_grandmaster=true ;;
        --software) has_card_clocks=false ;;
        -* | '') sed -n '2,/^set /s/^# \{0,1\}//p' "$0" >&2 && exit 2 ;;
        *) break ;;
    esac
    shift
done
for interface; do
    set -- "$@" -i "$interface"
    shift
done

# The profile of 802.1AS. The tools reach ptp4l only if they too give its transportSpecific.
set -- "$@" -2 -P --transportSpecific=1 --ptp_dst_mac=01:80:C2:00:00:0E --follow_up_info=1 --path_trace_enabled=1 \
    --assume_two_step=1 --logAnnounceInterval=0 --logSyncInterval=-3 --syncReceiptTimeout=3
if $has_card_clocks; then
    # Each port may have a clock of its own, and phc2sys keeps them together.
    set -- "$@" --boundary_clock_jbod=1
    counts_tai=1
else
    set -- "$@" -S
    counts_tai=0
fi
if $is_grandmaster; then
    set -- "$@" --priority1=100
fi

# Without a threshold, a clock is stepped only once, and would take days to follow a grandmaster that came later.
ptp4l -m --step_threshold=1 "$@" &
ptp4l=$!
phc2sys=
trap 'kill $ptp4l $phc2sys 2>/dev/null || true' EXIT
trap 'exit 0' INT TERM

# The other nodes set CLOCK_TAI only from an offset that is announced as valid and traceable.
if $is_grandmaster; then
    until pmc -u -b 0 -t 1 "SET GRANDMASTER_SETTINGS_NP clockClass 248 clockAccuracy 0xfe
        offsetScaledLogVariance 0xffff currentUtcOffset $utc_offset leap61 0 leap59 0 currentUtcOffsetValid 1
        ptpTimescale $counts_tai timeTraceable 1 frequencyTraceable 0 timeSource 0xa0" 2>&1 | grep -q RESPONSE; do
        kill -0 "$ptp4l"
        sleep 1
    done
fi

# With one -r the system clock follows the card. With two, the grandmaster's cards follow its system clock.
if $has_card_clocks; then
    phc2sys -m -a -r -r --transportSpecific=1 --step_threshold=1 &
    phc2sys=$!
fi
wait "$ptp4l"
