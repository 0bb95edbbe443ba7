#!/usr/bin/env bash
# `ray up`, `ray submit` and `ray job submit` over a head and two workers, one of which is cut off.
source "$(dirname "$0")/hosts.sh"

ssh-keygen -q -t ed25519 -N '' -f "$scratch/host_key"
ssh-keygen -q -t ed25519 -N '' -f "$scratch/key"
cat > "$scratch/sshd_config" <<CONFIG
HostKey $scratch/host_key
AuthorizedKeysFile $scratch/key.pub
StrictModes no
SetEnv ${settings[*]} ${PYTHONPATH:+PYTHONPATH=$PYTHONPATH}
CONFIG
add_host head 10.77.0.10
add_host first 10.77.0.11
add_host second 10.77.0.12
for name in head first second; do
    on $name mkdir /run/sshd
    on $name "$(command -v sshd)" -f "$scratch/sshd_config"
done

cd "$scratch/project"
ray up -y --no-config-cache ../cluster.yaml
ray submit ../cluster.yaml jobs/run.py -- distmoea-src/jobs/small.yaml &
study=$!
wait_for have_evaluated head first second
on head distmoea status "$scratch/head/results/small" > "$scratch/status"

# Changed code makes the head set its workers up again.
touch changed
ray up -y --no-config-cache ../cluster.yaml
has_been_started_again() { grep -qs "Ray already runs on $1" "$scratch/started"; }
wait_for has_been_started_again first
pgrep --count --exact raylet > "$scratch/raylets"

ip link set to-second down
let_go
wait $study
ray rsync-down ../cluster.yaml results/small/ "$scratch/by-submit/"

on head env HOME="$scratch/head" ray job submit --address http://127.0.0.1:8265 --working-dir . -- \
    python jobs/run.py jobs/small.yaml --out by-job --placement spread
ray rsync-down ../cluster.yaml by-job/ "$scratch/by-job/"
