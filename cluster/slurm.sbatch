#!/usr/bin/env bash
# From the folder that holds cluster/, on a shared file system, with distmoea in .venv or active:
#     sbatch cluster/slurm.sbatch jobs/quickstart.yaml [options of distmoea run]
# If the time runs out, submit it again: finished runs are skipped and the others resume.
#SBATCH --job-name=distmoea
#SBATCH --nodes=4
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --no-kill
#SBATCH --time=04:00:00
set -euo pipefail
[[ ! -f .venv/bin/activate ]] || source .venv/bin/activate

RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_USAGE_STATS_ENABLED=0
export RAY_TMPDIR=${RAY_TMPDIR:-/tmp}   # a job's TMPDIR is often too long for Ray's sockets
port=$((20000 + SLURM_JOB_ID % 10000))
# Not by name: Ray's own resolver can hang where /etc/hosts is all there is.
address=$(python -c 'import ray; print(ray.util.get_node_ip_address())'):$port

# Slurm ends Ray with the job.
python cluster/start_ray.py --head --port="$port" --include-dashboard=false
workers=$((SLURM_JOB_NUM_NODES - 1))
if ((workers > 0)); then
    # One task on each other node, with all its CPUs. The loss of one does not end the others.
    srun --nodes="$workers" --ntasks="$workers" --ntasks-per-node=1 --exclude="$SLURMD_NODENAME" \
        --whole --cpu-bind=none --no-kill --kill-on-bad-exit=0 --wait=0 \
        python cluster/start_ray.py --address="$address" --block &
fi

# The driver starts on the head at once, and uses the other nodes as they join.
distmoea run "$@" --address "$address"
