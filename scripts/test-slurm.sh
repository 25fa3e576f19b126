#!/usr/bin/env bash
# Runs the job-array scripts on a private one-node Slurm, and compares the merged shards with an
# unsharded sweep. It needs root, and stops only the daemons that it starts.
source "$(dirname "$0")/common.sh"

[ "$(id -u)" = 0 ] || { echo "slurmd needs root" >&2; exit 1; }
install_packages slurmctld slurmd slurm-client munge
cargo build --locked
export COSIDON=$target/debug/cosidon
scripts=$PWD/slurm
scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
finish() {
    status=$?
    [ $status = 0 ] || tail -n 20 "$scratch"/*.log "$scratch"/slurm-*.out || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$scratch"
    exit $status
}
trap finish EXIT
cd "$scratch"

free_port() {
    python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'
}
mkdir state spool
export SLURM_CONF=$scratch/slurm.conf
cat >slurm.conf <<CONF
ClusterName=cosidon
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeAddr=127.0.0.1 NodeHostname=$(hostname -s) CPUs=2
PartitionName=all Nodes=node Default=YES
CONF

until_true() {
    for _ in $(seq 120); do "$@" && return; sleep 0.5; done
    echo "Timed out waiting for: $*" >&2
    return 1
}
node_is_idle() { [ "$(sinfo -h -o %t 2>/dev/null)" = idle ]; }
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged -F -f --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
    --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed" >munged.log 2>&1 &
daemons+=($!)
until_true test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N node >slurmd.log 2>&1 &
daemons+=($!)
until_true node_is_idle

submit() { timeout 600 sbatch --wait "$@"; }
search=(--users 3 --dimension 4 --steps 20000)
submit --array=1-2 "$scripts/search.sbatch" finds "${search[@]}"
"$COSIDON" search "${search[@]}" --rng-seed 2 --threads 1 --stream alone.jsonl >/dev/null
cmp finds/seeds-2.jsonl alone.jsonl
echo "ok: a task of the search equals the same search run alone"

{ sort -u finds/seeds-*.jsonl; echo 'not a seed'; } >seeds.jsonl
submit --array=0,2 "$scripts/sweep.sbatch" seeds.jsonl results 3 --effort 0.05
if "$COSIDON" merge results/shard-*.jsonl --out merged.jsonl 2>missing.txt; then exit 1; fi
grep -q 'shards: 1/3$' missing.txt
echo "ok: the merge reports the missing shard"

submit --array=1 "$scripts/sweep.sbatch" seeds.jsonl results 3 --effort 0.05
"$COSIDON" merge results/shard-*.jsonl --out merged.jsonl
"$COSIDON" sweep seeds.jsonl --out whole.jsonl --effort 0.05 --threads 1 >/dev/null
cmp merged.jsonl whole.jsonl
echo "ok: the merged shards equal the unsharded sweep, byte for byte"
echo "slurm: 3 passed, 0 failed"
