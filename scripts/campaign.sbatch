#!/usr/bin/env bash
#SBATCH --job-name=nowait
#SBATCH --array=1-4
#SBATCH --output=nowait-%A_%a.log
#
# Runs one shard of a campaign per task of a Slurm job array:
#
#   sbatch --array=1-16 scripts/campaign.sbatch OUT compare --suite my-suite.csv
#   sbatch --array=3,7 scripts/campaign.sbatch OUT compare --suite my-suite.csv    # resumes two of the 16
#   nowait merge OUT/shard-* --out OUT/all
#
# OUT must be on a file system that all nodes see. The first submission notes its range of tasks in OUT/tasks,
# and later ones resume any part of that range. NOWAIT names the program if it is not on the path.
set -euo pipefail

refuse() {
    echo "$1" >&2
    exit 2
}

if (($# < 2)); then
    refuse "usage: sbatch --array=1-N campaign.sbatch OUT compare|reproduce [arguments]"
fi
out=$1
first=$SLURM_ARRAY_TASK_MIN
last=$SLURM_ARRAY_TASK_MAX

if [[ ! -e $out/tasks ]]; then
    if ((last - first + 1 != SLURM_ARRAY_TASK_COUNT)); then
        refuse "The first submission must be one range without steps, such as 1-16."
    fi
    # Shards without the note were begun by a version of this script that wrote none.
    if [[ -e $out/shard-$((last - first + 2)) ]] || ((first == last && first > 1)); then
        refuse "These tasks look like part of a larger array, and $out/tasks does not exist. Submit the whole array."
    fi
    mkdir -p "$out"
    echo "$first $last" >"$out/.tasks-$SLURM_ARRAY_TASK_ID"
    mv "$out/.tasks-$SLURM_ARRAY_TASK_ID" "$out/tasks"
fi
read -r noted_first noted_last <"$out/tasks"
if ((first < noted_first || last > noted_last)); then
    refuse "$out was begun with the tasks $noted_first-$noted_last. Stay within them, or use another folder."
fi
shard=$((SLURM_ARRAY_TASK_ID - noted_first + 1))
exec "${NOWAIT:-nowait}" "${@:2}" --shard "$shard/$((noted_last - noted_first + 1))" --out "$out/shard-$shard"
