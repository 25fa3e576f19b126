#!/usr/bin/env bash
# Runs the job-array scripts on a private one-node Slurm. It needs root, and stops only the daemons
# that it starts. COSIDON names a binary to test in place of a fresh build.
#
# With SLURM_CGROUPS=1 it also tests a job's memory limit. Slurm then makes control groups at the top
# of the machine's tree and moves jobs into them, so ask for that only on a machine of your own.
source "$(dirname "$0")/common.sh"

[ "$(id -u)" = 0 ] || { echo "slurmd needs root" >&2; exit 1; }
install_packages slurmctld slurmd slurm-client munge
[ -n "${COSIDON:-}" ] || cargo build --locked
export COSIDON=${COSIDON:-$target/debug/cosidon}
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
tracking=linuxproc tasks=none
if [ "${SLURM_CGROUPS:-}" = 1 ]; then
    tracking=cgroup tasks=cgroup
    printf '%s\n' ConstrainRAMSpace=yes IgnoreSystemd=yes >cgroup.conf
fi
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
ProctrackType=proctrack/$tracking
TaskPlugin=task/$tasks
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=1000
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeAddr=127.0.0.1 NodeHostname=$(hostname -s) CPUs=2 RealMemory=2000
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

# Says how many runs took classes from a hunt's folder, and fails if a gluing was finished twice.
audit() {
    python3 - "$1/classes.jsonl" <<'PYTHON'
import json, sys
runs, taken, done = set(), {}, set()
for line in map(json.loads, list(open(sys.argv[1]))[1:]):
    name, level = (line["dimension"], line["class"]), line.get("level", 0)
    if "run" in line:
        assert name not in taken and (name, level + 1) not in done, line
        taken[name] = level
        runs.add(line["run"])
    elif taken.pop(name, level) < level:
        done.add((name, level))
print(len(runs))
PYTHON
}
hunt=(--users 3 --dimension 4..6)
has_second_run() { grep -qs '"run":1' hunted/classes.jsonl; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }
job=$(sbatch --parsable --array=1-2 "$scripts/hunt.sbatch" hunted "${hunt[@]}" --json)
until_true has_second_run
until_true grep -qs '"run":0' hunted/classes.jsonl
scancel --batch --signal=KILL "${job}_1"
scancel "${job}_2"
until_true queue_is_empty
grep -q '"interrupted":true' "slurm-${job}_2.out"
"$COSIDON" check hunted/best.cert.json >/dev/null
echo "ok: two tasks share a hunt, and one killed and one cancelled leave a true certificate"

submit --array=1-4 "$scripts/hunt.sbatch" hunted "${hunt[@]}" --steps 12
"$COSIDON" check hunted/best.cert.json >/dev/null
runs=$(audit hunted)
[ "$runs" = 2 ]
echo "ok: four more tasks go on from there, and no class is glued twice"

if [ "${SLURM_CGROUPS:-}" = 1 ]; then
    # The searches of this many threads need gigabytes, so the hunt is refused at once.
    large="hunt --dir limited --users 3 --dimension 10 --threads 128 --steps 1"
    if submit --mem=200M --output=limited.out --wrap="'$COSIDON' $large"; then exit 1; fi
    grep -q 'the budget is 200.00 MiB' limited.out
    echo "ok: the default memory budget is the job's limit"
    echo "slurm: 6 passed, 0 failed"
else
    echo "skipped: the default memory budget is the job's limit (SLURM_CGROUPS=1 runs it)"
    echo "slurm: 5 passed, 0 failed, 1 skipped"
fi
