# Your own machines, over ssh. Fill in the four values in capitals; see docs/cluster.md.
# Every machine needs rsync, and Python 3.11+ of the same version as `python3`.
cluster_name: distmoea

provider:
  type: local
  head_ip: HEAD_IP
  worker_ips: [WORKER_IP]

auth:
  ssh_user: USER
  ssh_private_key: KEY_FILE   # `ray up` copies this key to the head

# Relative to where you run `ray up`: the top of this clone.
file_mounts:
  ~/distmoea-src: .
rsync_exclude: [.git, .venv, results, __pycache__]

setup_commands:
  - test -d ~/distmoea-env || python3 -m venv ~/distmoea-env
  - ~/distmoea-env/bin/pip install --quiet ~/distmoea-src
  - grep -q distmoea-env ~/.bashrc || echo '. ~/distmoea-env/bin/activate' >> ~/.bashrc

# Ray's default commands would first stop every Ray process on the machine, other people's too.
head_start_ray_commands:
  - >-
    ray health-check --address=127.0.0.1:6379 2>/dev/null ||
    ray start --head --port=6379 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
