#!/usr/bin/env bash
#SBATCH --job-name=cosidon-sweep
#SBATCH --requeue
#
# One shard of a sweep for each task of a job array:
#
#   sbatch --array=0-15 --cpus-per-task=8 slurm/sweep.sbatch seeds.jsonl results 16 [OPTIONS OF sweep]
#   cosidon merge results/shard-*.jsonl --out results.jsonl
#
# The number of shards is an argument, so that --array=3,7 can finish the ones that merge reports.
# COSIDON names the binary if it is not on PATH.
set -euo pipefail
seeds=${1:?the file of seeds} folder=${2:?the folder for results} shards=${3:?the number of shards}
shard=${SLURM_ARRAY_TASK_ID:?submit this with --array}
shift 3
mkdir -p "$folder"
exec "${COSIDON:-cosidon}" sweep "$seeds" --shard "$shard/$shards" --out "$folder/shard-$shard.jsonl" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
