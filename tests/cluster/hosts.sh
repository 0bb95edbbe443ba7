# Hosts on a bridge, for a script that runs as root in network, mount and process namespaces of its
# own. Nothing leads out of those, and all that is started in them ends with the script.
# Its arguments: a scratch folder that holds project/, and the environment's bin folder.
set -euo pipefail
scratch=$1
bin=$2
settings=(
    RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/
    RAY_UP_enable_autoscaler_v2=0 MLFLOW_DISABLE_TELEMETRY=true
    RAY_TMPDIR=/run TMPDIR=/run   # private, and short enough for sockets
)
export "${settings[@]}" HOME=$scratch/laptop PATH=$bin:$PATH:/usr/sbin
unset RAY_AUTH_TOKEN RAY_ADDRESS RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER
mkdir -p "$HOME"
mount -t tmpfs none /run
printf '127.0.0.1 localhost\n10.77.0.1 laptop\n' > "$scratch/hosts"
mount --bind "$scratch/hosts" /etc/hosts
hostname laptop
ip link add lan type bridge
ip address add 10.77.0.1/24 dev lan
ip link set lan up
declare -A init_of

wait_for() { until "$@"; do sleep 0.2; done; }

on() { nsenter --target "${init_of[$1]}" --net --mount --uts --pid --wd="$PWD" "${@:2}"; }

# add_host NAME ADDRESS. Its user has a home in which the environment is already installed.
add_host() {
    local home=$scratch/$1
    mkdir "$home"
    echo "export PATH=$bin:\$PATH" | tee "$home/.bashrc" > "$home/.profile"
    sed "s#^root:.*#root:x:0:0::$home:/bin/bash#" /etc/passwd > "$home/passwd"
    echo "$2 $1" >> "$scratch/hosts"
    unshare --net --mount --uts --pid --fork --mount-proc \
        bash -c 'touch "$0/up"; sleep infinity & wait' "$home" &
    wait_for test -e "$home/up"
    init_of[$1]=$(pgrep --parent $!)
    ip link add "to-$1" type veth peer name eth0 netns "${init_of[$1]}"
    ip link set "to-$1" master lan up
    on "$1" sh -ec "
        hostname $1
        mount -t tmpfs none /run
        mount --bind '$home/passwd' /etc/passwd
        ip link set lo up
        ip address add $2/24 dev eth0
        ip link set eth0 up
        ip route add default via 10.77.0.1"   # Ray takes its address from this route
}

# The job's objective notes its host, and waits until it is let go.
have_evaluated() { for name; do test -e "$scratch/seen-$name" || return; done; }
let_go() { touch "$scratch/go"; }
