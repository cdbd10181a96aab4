#!/usr/bin/env bash
#SBATCH --job-name=nowait
#SBATCH --array=1-4
#SBATCH --output=nowait-%A_%a.log
#
# Runs one shard of a campaign per task of a Slurm job array:
#
#   sbatch --array=1-16 scripts/campaign.sbatch OUT compare --suite my-suite.csv
#   nowait merge OUT/shard-* --out OUT/all
#
# OUT must be on a file system that all nodes see. Submitting the same array again resumes it.
# NOWAIT names the program if it is not on the path.
set -euo pipefail

if (($# < 2)); then
    echo "usage: sbatch --array=1-N campaign.sbatch OUT compare|reproduce [arguments]" >&2
    exit 2
fi
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))
if ((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != SLURM_ARRAY_TASK_COUNT)); then
    echo "The array must be one range without steps, such as 1-16." >&2
    exit 2
fi
exec "${NOWAIT:-nowait}" "${@:2}" --shard "$shard/$SLURM_ARRAY_TASK_COUNT" --out "$1/shard-$shard"
