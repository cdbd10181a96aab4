#!/usr/bin/env bash
# Exports schedules with build/nowait and tries them on Linux 6.1 and 6.12. Run scripts/test.sh first.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

kernels=(6.1 6.12)
nowait=$root/build/nowait
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Runs nowait, and shows what it says only if it fails.
quietly() {
    "$nowait" "$@" >said 2>&1 || { cat said && false; }
}

# solve NAME FOLDER [options]: schedules the streams of FOLDER into NAME.csv.
solve() {
    quietly solve "$2/streams.csv" --network "$2/topology.csv" --ethernet -o "$1.csv" "${@:3}"
}

# export_to OUT NAME FOLDER [options]
export_to() {
    quietly export "$3/streams.csv" "$2.csv" --network "$3/topology.csv" --ethernet --format taprio --class 5 \
        --out "$1" "${@:4}"
}

# Four switches in a ring, with the delays that the guest needs. The scripts run as they are, in real time.
ring=$root/examples/ring
solve ring "$ring" --guard 500us
export_to ring ring "$ring" --slack 200us
export_to txtime ring "$ring" --slack 200us --txtime
cp -r ring shifted
awk '$1 == "base-time" && !shifted++ { $2 += 1000000 } 1' ring/north.sh >shifted/north.sh

# The README's example, and bursts, priorities, parallel links, a detour, a longer cycle and awkward names.
solve line "$root/examples/line"
export_to readme line "$root/examples/line"
mixed=$root/cli/tests/kernel/mixed
cp "$mixed/schedule.csv" mixed.csv
export_to mixed mixed "$mixed" --offload --slack 20us --addresses "$mixed/addresses.csv" \
    --interfaces "$mixed/interfaces.csv"

# On one cable the guest keeps up in real time, which puts the default slack itself to the test. The cable has
# the 10 Gbit/s of a veth pair, so that the kernel reckons with the same wire time as the export.
cable=$root/cli/tests/kernel/cable
solve cable "$cable"
export_to default-slack cable "$cable"
export_to no-slack cable "$cable" --slack 0

# Copies each way round the ring, of which a cut cable takes one. Without the second copies, it takes frames.
tests=$root/cli/tests/kernel
quietly export "$tests/redundant/streams.csv" "$tests/redundant/schedule.csv" --network "$ring/topology.csv" \
    --ethernet --format taprio --class 5 --slack 200us --out redundant
cp -r redundant one-copy
for table in injections transmissions; do
    awk -F, 'NR == 1 { while ($++copy != "copy"); } $copy != 1' redundant/$table.csv >one-copy/$table.csv
done

# These folders are for scripts of their own.
for name in loading clocks; do
    cp -r default-slack $name
    cp "$tests/checks.sh" "$root/examples/clocks.sh" $name
done

# try LOG ARGUMENT...
try() {
    CXXFLAGS='-Wall -Wextra -Werror' timeout 15m "$root/scripts/try-export.sh" "${@:2}" >"$1.log" 2>&1
}

install_missing "${guest_packages[@]}" "${kernel_test_packages[@]}"
on_both=(readme mixed --slow-motion 1 ring txtime shifted --no-flood default-slack no-slack)
try 6.1 --kernel 6.1 "${on_both[@]}" --twice --cut 'north>east' redundant --cut 'north>east' one-copy &
try 6.12 --kernel 6.12 "${on_both[@]}" --script "$tests/loading.sh" loading &
try clocks --script "$tests/linuxptp.sh" clocks &  # It steers the clock, so it has a guest of its own.
wait  # Some of the exports must fail, so the reports decide.

passed=0
failed=0
# expect LOG EXPORT PATTERN...: the export's report has a line for each pattern.
expect() {
    local report pattern
    report=$(sed -n "/^== $2\$/,/^result: /p" "$1.log")
    for pattern in "${@:3}"; do
        if ! grep -qE "$pattern" <<<"$report"; then
            echo "FAILED: the report of $2 in $1.log lacks '$pattern'"
            failed=$((failed + 1))
            return
        fi
    done
    passed=$((passed + 1))
}

all_in_time='^scheduled frames: ([1-9][0-9]+) of \1 '
others_pass='^best-effort frames: [1-9][0-9]{2,} '
for kernel in "${kernels[@]}"; do
    cat "$kernel.log"
    for name in ring txtime mixed; do
        expect "$kernel" $name '^result: passed' "$all_in_time" ' 0 in an earlier one' "$others_pass"
    done
    expect "$kernel" readme '^result: passed' "$all_in_time" "$others_pass"
    expect "$kernel" shifted '^result: failed' '^fault: frames missed their window'
    # No slack covers every wake-up of a kernel that is not real-time, so this test allows for a rare miss.
    expect "$kernel" default-slack '^scheduled frames: (39[89]|400) of 400 '
    expect "$kernel" no-slack '^result: failed' '^scheduled frames: 0 of ' '^fault: frames did not leave'
done
expect 6.1 redundant '^result: passed' "$all_in_time" '^duplicates: ' '^cut: [1-9]'
expect 6.1 one-copy '^result: failed' '^fault: frames did not reach a listener' '^cut: [1-9]'
expect 6.12 loading '^result: passed' '^ok: the kernel gave it'
cat clocks.log
expect clocks clocks '^result: passed' '^ok: phc2sys reaches ptp4l'
echo "kernel: $passed passed, $failed failed"
((failed == 0))
