#!/usr/bin/env bash
#SBATCH --job-name=cosidon-hunt
#SBATCH --requeue
#
# One run of a hunt for each task of a job array. They all share one folder:
#
#   sbatch --array=1-100 --cpus-per-task=8 --time=12:00:00 slurm/hunt.sbatch t7 --users 7 [OPTIONS OF hunt]
#   cosidon check t7/best.cert.json
#
# A task runs until its time limit, and may be cancelled, killed or requeued at any moment.
# COSIDON names the binary if it is not on PATH.
set -euo pipefail
folder=${1:?the folder of the hunt}
shift
exec "${COSIDON:-cosidon}" hunt --dir "$folder" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
