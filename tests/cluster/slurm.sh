#!/usr/bin/env bash
# cluster/slurm.sbatch through a Slurm with two nodes.
source "$(dirname "$0")/hosts.sh"

add_host first 10.77.0.11
add_host second 10.77.0.12
# Without this file Ray's head asks cloud metadata services where it runs.
echo '{}' > "$HOME/ray_bootstrap_config.yaml"
state=$scratch/slurm
mkdir "$state"
head -c 64 /dev/urandom > "$state/key"
munged --force --key-file="$state/key" --socket="$state/munge" --pid-file="$state/munge.pid" \
    --log-file="$state/munge.log" --seed-file="$state/munge.seed"
export SLURM_CONF=$state/slurm.conf
echo CgroupPlugin=cgroup/v1 > "$state/cgroup.conf"   # v2 would need systemd; none is used
cat > "$SLURM_CONF" <<CONFIG
ClusterName=test
SlurmctldHost=laptop
SlurmUser=root
AuthInfo=socket=$state/munge
StateSaveLocation=$state
SlurmdSpoolDir=/run/slurmd
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=first,second CPUs=1 RealMemory=3000
PartitionName=all Nodes=ALL Default=YES
CONFIG
slurmctld -D &
for name in first second; do on $name slurmd -D & done

cd "$scratch/project"
ln -s "$(dirname "$bin")" .venv
(ulimit -Sn 1024; sbatch --wait --nodes=2 cluster/slurm.sbatch jobs/small.yaml) &
study=$!
wait_for have_evaluated first second
for pid in $(pgrep --exact raylet); do
    grep "open files" /proc/$pid/limits
    tr '\0' '\n' < /proc/$pid/cmdline | grep static_resource_list
done > "$scratch/raylets"
let_go
wait $study
