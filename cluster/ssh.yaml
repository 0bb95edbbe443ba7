# Your own machines, over ssh. Fill in the four values in capitals; see `distmoea help cluster`.
# Every machine needs rsync, and either the Python of cluster/versions.txt or uv.
cluster_name: distmoea

provider:
  type: local
  head_ip: HEAD_IP
  worker_ips: [WORKER_IP]

auth:
  ssh_user: USER
  ssh_private_key: KEY_FILE   # `ray up` copies this key to the head

# Relative to where you run `ray up`: the folder that holds cluster/.
file_mounts:
  ~/distmoea-src: .
file_mounts_sync_continuously: true   # or a later `ray up` would renew only the head's code
rsync_exclude: [.git, .venv, results, __pycache__]

setup_commands:
  - bash ~/distmoea-src/cluster/install.sh

# Ray's default commands would first stop every Ray process on the machine, other people's too.
head_start_ray_commands:
  - >-
    python ~/distmoea-src/cluster/start_ray.py --head --port=6379
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - python ~/distmoea-src/cluster/start_ray.py --address=$RAY_HEAD_IP:6379
