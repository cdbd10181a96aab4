#!/usr/bin/env bash
# Measures everything in results/ anew, in about 25 minutes. Run it on an idle machine and a clean checkout.
# The counts on public data need NOWAIT_PUBLIC_DATA, and are kept as they are without it.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}" "${test_packages[@]}"
configure build -DNOWAIT_BUILD_TESTS=ON
build build nowait_benchmarks
PATH=$root/build:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/new"
cd "$scratch/new"

# count SET METHOD [arguments of compare]: one row of public.csv.
count() {
    rm -rf "$scratch/counted"
    nowait compare "${@:3}" --out "$scratch/counted" >&2
    row_of "$1" "$2"
}

# count_rivals SET FOLDER...: rows for the general solvers and the cited heuristics.
count_rivals() {
    local method methods=(auto sat ilp durr-nayak reusch)
    rm -rf "$scratch/counted"
    nowait compare "${@:2}" --methods "$(IFS=, && echo "${methods[*]}")" --time-limit 0.25 --jobs 2 --threads 1 \
        --out "$scratch/counted" >&2
    for method in "${methods[@]}"; do
        row_of "$1 in 0.25 s" "$method"
    done
}

# row_of SET METHOD: from the records of the last count.
row_of() {
    local records=$scratch/counted/runs.jsonl pattern row=$1,$2
    for pattern in '' '"verdict":"feasible","valid":true' '"verdict":"infeasible"' '"verdict":"unknown"'; do
        row+=,$(grep -c "\"method\":\"$2\",.*$pattern" "$records" || true)
    done
    echo "$row,$(sed -n "s/.*\"method\":\"$2\",\"status\":\"ok\".*\"seconds\":\([^,]*\),\"peak.*/\1/p" "$records" | sort -g | tail -n 1)"
}

count_public() {
    local data=$1 task shape
    mkdir "$scratch"/{lines,rings,slots,tas}
    for task in "$data"/tsnkit/*_task.csv; do
        shape=rings
        if nowait convert "$task" --network "${task/%task.csv/topo.csv}" -o "$scratch/slots/${task##*/}" &>/dev/null; then
            shape=lines
        fi
        ln -s "$task" "${task/%task.csv/topo.csv}" "$scratch/$shape"
    done
    echo set,method,instances,scheduled,refuted,open,slowest_answer_seconds
    count "tsnkit lines" auto "$scratch/lines" --methods auto
    count "tsnkit lines --within-period --tick 100" auto "$scratch/lines" --methods auto --within-period --tick 100
    count "tsnkit rings" auto "$scratch/rings" --methods auto
    count "tsnbench lines" auto "$data"/tsnbench/line_* --methods auto
    count "tsnbench without routes" auto "$data"/tsnbench/*ring_* "$data/tsnbench-meshed" --methods auto
    count "tsnbench without routes --routing shortest in 2 s" auto "$data"/tsnbench/*ring_* "$data/tsnbench-meshed" \
        --methods auto --routing shortest --time-limit 2
    tar -xf "$data/tas-benchmark.tar.xz" -C "$scratch/tas"
    count "tas-benchmark in 2 s" auto "$scratch/tas" --methods auto --time-limit 2
    count "tsnkit-hard in 2 s" auto "$data/tsnkit-hard" --methods auto --time-limit 2
    count_rivals "tsnkit lines" "$scratch/lines"
    count_rivals "tsnbench lines" "$data"/tsnbench/line_*
    count "tsnkit lines as slots" exact "$scratch/slots" --methods exact
    count "tsnkit lines as slots in 5 s" z3 "$scratch/slots" --methods exact,z3 --time-limit 5
}

nowait reproduce --out reproduce
nowait compare --out baseline
nowait compare --suite "$root/experiments/suites/fullness.csv" --out fullness
nowait compare --suite "$root/experiments/suites/capacity.csv" --out capacity
rm baseline/report.html
nowait_benchmarks --benchmark_out="$scratch/benchmarks.json"
grep -v -e '"host_name"' -e '"executable"' "$scratch/benchmarks.json" >baseline/benchmarks.json
if [[ -n ${NOWAIT_PUBLIC_DATA:-} ]]; then
    count_public "$NOWAIT_PUBLIC_DATA" >public.csv
fi

# pictures FOLDER PLOT...: those of a campaign's plots that the manual shows.
pictures() {
    local plot
    nowait report "$1" --figures "$scratch/figures"
    for plot in "${@:2}"; do
        cp "$scratch/figures/$plot.svg" .
    done
}
pictures reproduce scaling load cactus gap-flowspan-line
pictures fullness fullness
pictures capacity capacity-{200,2000,45000}
cp -r . "$root/results"
"$root/scripts/best-known.sh"
