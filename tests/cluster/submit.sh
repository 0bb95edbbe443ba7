#!/usr/bin/env bash
# Drives `ray submit` and `ray job submit` through a study on a one-node cluster over real ssh.
# Runs as root in network, mount and process namespaces of its own, which end with it.
# Arguments: a scratch folder holding cluster.yaml and project/, and the environment's bin folder.
set -euo pipefail
scratch=$1
head=$scratch/head
settings=(
    RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER=0 RAY_USAGE_STATS_ENABLED=0
    RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/ RAY_UP_enable_autoscaler_v2=0
    MLFLOW_DISABLE_TELEMETRY=true
    RAY_TMPDIR=/run TMPDIR=/run   # private, and short enough for sockets
)
export "${settings[@]}" HOME=$scratch/laptop PATH=$2:$PATH:/usr/sbin
unset RAY_AUTH_TOKEN RAY_ADDRESS
mkdir -p "$HOME" "$head" "$scratch/run/sshd"

# The head's user has a home of its own, in which the environment is already installed.
echo "export PATH=$2:\$PATH" | tee "$head/.bashrc" > "$head/.profile"
sed "s#^root:.*#root:x:0:0::$head:/bin/bash#" /etc/passwd > "$scratch/passwd"
mount --bind "$scratch/passwd" /etc/passwd
mount --bind "$scratch/run" /run

ssh-keygen -q -t ed25519 -N '' -f "$scratch/host_key"
ssh-keygen -q -t ed25519 -N '' -f "$scratch/key"
cat > "$scratch/sshd_config" <<CONFIG
ListenAddress 127.0.0.1
HostKey $scratch/host_key
AuthorizedKeysFile $scratch/key.pub
StrictModes no
SetEnv ${settings[*]}
CONFIG
"$(command -v sshd)" -f "$scratch/sshd_config"

cd "$scratch/project"
ray up -y --no-config-cache ../cluster.yaml
ray submit ../cluster.yaml jobs/run.py -- distmoea-src/jobs/small.yaml
ray rsync-down ../cluster.yaml results/small/ "$scratch/by-submit/"

ray job submit --address http://127.0.0.1:8265 --working-dir . -- \
    python jobs/run.py jobs/small.yaml --out by-job --placement spread
ray rsync-down ../cluster.yaml by-job/ "$scratch/by-job/"
