#!/usr/bin/env bash
#SBATCH --job-name=cosidon-search
#
# One search for each task of a job array, whose number is its random seed:
#
#   sbatch --array=1-100 --cpus-per-task=8 slurm/search.sbatch finds --users 7 --dimension 7 --seconds 3000
#   cat finds/seeds-*.jsonl | sort -u > seeds.jsonl
#
# COSIDON names the binary if it is not on PATH.
set -euo pipefail
folder=${1:?the folder for finds} task=${SLURM_ARRAY_TASK_ID:?submit this with --array}
shift
mkdir -p "$folder"
exec "${COSIDON:-cosidon}" search --rng-seed "$task" --stream "$folder/seeds-$task.jsonl" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
