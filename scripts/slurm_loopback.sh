#!/usr/bin/env bash
# Runs the quick sweep on a private one-node Slurm, and checks it against a local run.
#
# Needs root and Debian's slurm-wlm, munge and iproute2. The daemons live in namespaces of their
# own: they listen on a private loopback, touch no system files, and end with this script.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)

if [[ ${1:-} != inside ]]; then
    for tool in slurmctld slurmd munged ip unshare; do
        command -v "$tool" >/dev/null || { echo "$tool is missing: install slurm-wlm munge iproute2" >&2; exit 1; }
    done
    make -C "$project" quick
    "$project/.venv/bin/pip" install --quiet --constraint "$project/constraints.txt" \
        snakemake-executor-plugin-slurm
    exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$0" inside
fi

work=$(mktemp -d)
chmod 755 "$work"
mkdir "$work"/{etc,state,spool,sweep}
echo "Working in $work"
hostname node1
ip link set lo up
# Name lookups refuse to work with 127.0.0.1 alone.
ip address add 127.0.0.2/8 dev lo
echo "127.0.0.1 localhost node1" >"$work/hosts"
mount --bind "$work/hosts" /etc/hosts
# Jobs lose SLURM_CONF, so the config has to be at its default path.
mount --bind "$work/etc" /etc/slurm
mount -t tmpfs tmpfs /run
mkdir /run/munge

cat >/etc/slurm/slurm.conf <<CONF
ClusterName=loopback
SlurmctldHost=node1(127.0.0.1)
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MinJobAge=3600
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmdParameters=config_overrides
NodeName=node1 NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=node1 Default=YES State=UP
CONF

(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
munged --foreground --force --key-file "$work/munge.key" --seed-file "$work/munge.seed" \
    >"$work/munged.log" 2>&1 &
for _ in $(seq 30); do munge -n >/dev/null 2>&1 && break; sleep 1; done
slurmctld -D >"$work/slurmctld.log" 2>&1 &
slurmd -D >"$work/slurmd.log" 2>&1 &
for _ in $(seq 60); do [[ $(sinfo -h -o %t 2>/dev/null) == idle ]] && break; sleep 1; done
[[ $(sinfo -h -o %t) == idle ]] || { echo "Slurm did not start: see the logs in $work" >&2; exit 1; }

cd "$work/sweep"
"$project/.venv/bin/bures-bench" check --preset quick --profile slurm \
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 5 \
    --seconds-between-status-checks 5 --config "reference=$project/results"
echo "The Slurm run agrees with the local one: $work/sweep/results/runs.csv"
