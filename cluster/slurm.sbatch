#!/usr/bin/env bash
# From the top of this clone, on a shared file system, after `make install`:
#     sbatch cluster/slurm.sbatch jobs/quickstart.yaml [options of distmoea run]
# If the time runs out, submit it again: finished runs are skipped and the others resume.
#SBATCH --job-name=distmoea
#SBATCH --nodes=4
#SBATCH --exclusive
#SBATCH --time=04:00:00
set -euo pipefail
source .venv/bin/activate

RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_USAGE_STATS_ENABLED=0
head=$(hostname)
port=$((20000 + SLURM_JOB_ID % 10000))

# Slurm ends these with the job.
ray start --head --port="$port" --include-dashboard=false --block &
until ray health-check --address="$head:$port" 2>/dev/null; do
    kill -0 $!   # gives up if the head has failed
    sleep 2
done
if ((SLURM_JOB_NUM_NODES > 1)); then
    srun --nodes=$((SLURM_JOB_NUM_NODES - 1)) --ntasks=$((SLURM_JOB_NUM_NODES - 1)) \
        --ntasks-per-node=1 --exclude="$SLURMD_NODENAME" \
        ray start --address="$head:$port" --block &
fi

# The driver starts on the head at once, and uses the other nodes as they join.
distmoea run "$@" --address "$head:$port"
