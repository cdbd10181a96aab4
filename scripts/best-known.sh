#!/usr/bin/env bash
# Usage: scripts/best-known.sh [SECONDS [options of solve]]
#
# Remakes results/best-known/table.csv. Each instance is generated and solved for SECONDS (default: 10), and the
# bound is verified. The stored schedule is verified too, and is replaced only by a better one. So a schedule of
# your own gets into the table if you put it in the stored one's place. NOWAIT names the program to use.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
nowait=${NOWAIT:-$root/build/nowait}
folder=$root/results/best-known
seconds=${1:-10}
options=("${@:2}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# member NAME: the first number or word of that name in the member "objective" on standard input.
member() {
    grep -o '"objective":{"name".*' | grep -oE "\"$1\":\"?[a-z0-9]+" | sed -n '1s/.*[:"]//p'
}

# value_of SCHEDULE OBJECTIVE: fails unless the schedule is valid for `instance`.
value_of() {
    local partial=()
    if [[ $2 == streams ]]; then
        partial=(--partial)
    fi
    if ! "$nowait" verify "${instance[@]}" "$1" --objective "$2" "${partial[@]}" --json >"$scratch/verdict.json"; then
        echo "$1 is not valid" >&2
        return 1
    fi
    member value <"$scratch/verdict.json"
}

# row NAME MODEL GENERATOR OBJECTIVE: one row of the table.
row() {
    local name=$1 model=$2 generator=$3 objective=$4 words instance=("$scratch/streams.csv")
    local stored=$folder/$name-$objective.csv answer=$scratch/answer.json fresh=$scratch/schedule.csv
    read -ra words <<<"$generator"
    if [[ $model == timed ]]; then
        instance+=(--network "$scratch/topology.csv")
    fi
    "$nowait" generate "${words[@]}" -o "${instance[@]}" >/dev/null
    # Under the objective streams, exit code 1 or 3 says that not all fit.
    rm -f "$fresh"
    "$nowait" solve "${instance[@]}" --objective "$objective" --time-limit "$seconds" "${options[@]}" -o "$fresh" \
        --proof "$scratch/proof" --json >"$answer" || [[ $objective == streams && -f $fresh ]]
    "$nowait" verify "${instance[@]}" "$answer" --proof "$scratch/proof" >&2

    local value bound known optimal=no
    value=$(value_of "$fresh" "$objective")
    bound=$(member bound <"$answer")
    if [[ -f $stored ]]; then
        known=$(value_of "$stored" "$objective")
    fi
    if [[ -z ${known:-} ]] || [[ $objective == flowspan && $value -lt $known ]] ||
        [[ $objective != flowspan && $value -gt $known ]]; then
        cp "$fresh" "$stored"
        known=$value
    fi
    if ((known == bound)); then
        optimal=yes
    fi
    echo "$name,$model,\"$generator\",$objective,$known,$bound,$optimal,$(member kind <"$answer")"
}

fitting() {
    row "$@" flowspan
    row "$@" margin
}

mkdir -p "$folder"
{
    echo "instance,model,generate,objective,value,bound,optimal,certificate"
    fitting line-15 timed "line --streams 15 --switches 3 --load 30% --seed 1"
    fitting tree-40 timed "tree --streams 40 --switches 7 --load 30% --seed 1"
    fitting ring-60 timed "ring --streams 60 --switches 8 --load 30% --seed 1"
    fitting line-100 timed "line --streams 100 --switches 8 --load 40% --seed 1"
    fitting grid-150 timed "grid --streams 150 --switches 9 --load 30% --seed 1"
    fitting train-300 timed "train --streams 300 --switches 24 --seed 1"
    fitting line-300 timed "line --streams 300 --switches 12 --load 30% --seed 1"
    fitting random-200 slot "random --streams 200 --switches 16 --periods 64,128,256,512 --load 20% --seed 1"
    row overfull-line-20 timed "line --streams 20 --switches 3 --load 150% --seed 1" streams
    row overfull-line-400 timed "line --streams 400 --switches 12 --load 200% --seed 1" streams
    row overfull-ring-400 timed "ring --streams 400 --switches 12 --load 200% --seed 1" streams
    row overfull-random-400 slot "random --streams 400 --switches 16 --periods 24,36,60,90 --load 200% --seed 1" streams
} >"$scratch/table.csv"
cp "$scratch/table.csv" "$folder/table.csv"
