#!/usr/bin/env bash
# Starts a one-node Slurm on the loopback interface, runs the example through it, compares the
# results with a local run's, and stops what it started. It needs root and Debian's slurmctld,
# slurmd, slurm-client and munge, and refuses a machine on which Slurm is already set up.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
snakemake=$root/.venv/bin/snakemake
# Jobs do not see SLURM_CONF, so the file has to be in its default place.
conf=/etc/slurm/slurm.conf

fail() { echo "slurm-test: $*" >&2; exit 1; }
[ "$(id -u)" = 0 ] || fail "this needs root"
for tool in munged slurmctld slurmd sbatch; do
    command -v "$tool" >/dev/null || fail "$tool is missing: apt-get install slurmctld slurmd slurm-client munge"
done
[ ! -e "$conf" ] || fail "$conf exists; this test leaves a configured Slurm alone"

scratch=$(mktemp -d)
daemons=()
stop() {
    [ "${#daemons[@]}" = 0 ] || { timeout 10 scancel --me || true; kill "${daemons[@]}" || true; wait; }
    rm -rf "$conf" "$scratch"
}
trap stop EXIT

chmod 755 "$scratch"
mkdir "$scratch"/{state,spool,local,cluster}
host=$(hostname -s)
cat >"$conf" <<CONF
ClusterName=recsa
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$scratch/munge.socket
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=43200
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000 State=UNKNOWN
PartitionName=main Nodes=$host Default=YES State=UP
CONF

head -c 1024 /dev/urandom >"$scratch/munge.key"
chmod 600 "$scratch/munge.key"
munged --foreground --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
    --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed" 2>"$scratch/munge.log" &
daemons+=($!)
for _ in $(seq 50); do [ -S "$scratch/munge.socket" ] || sleep 0.1; done
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$scratch/$daemon.log" 2>&1 &
    daemons+=($!)
done
is_up() { [ "$(timeout 5 sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
for _ in $(seq 20); do is_up || sleep 1; done
is_up || fail "Slurm did not come up: $(tail -n 5 "$scratch"/*.log)"

cd "$root"
"$snakemake" --directory "$scratch/local" --cores 2 --quiet all
"$snakemake" --directory "$scratch/cluster" --profile workflow/profiles/slurm \
    --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2 \
    --seconds-between-status-checks 2
jobs=$(squeue --noheader --states=COMPLETED | wc -l)
[ "$jobs" -gt 0 ] || fail "no job went through Slurm"
diff --recursive "$scratch/local/results" "$scratch/cluster/results"
echo "slurm-test: $jobs Slurm jobs gave the same results as the local run"
