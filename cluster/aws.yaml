# AWS with autoscaling: a small head for the driver, and up to 8 spot workers while runs wait.
# Needs `pip install boto3` and AWS credentials. Fill in IMAGE_ID; see `distmoea help cluster`.
cluster_name: distmoea
max_workers: 8
idle_timeout_minutes: 3

provider:
  type: aws
  region: us-west-2
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:   # not a spot instance: it holds the driver and the results
    resources: {CPU: 0}   # runs stay off the head, whose CPU type differs
    node_config:
      InstanceType: m7a.large
      ImageId: IMAGE_ID   # Ubuntu 24.04 in your region
      BlockDeviceMappings:
        - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 100}}
  worker:
    min_workers: 0
    max_workers: 8
    resources: {}   # Ray fills in the type's CPUs and 70 % of its memory, for node and autoscaler
    node_config:
      InstanceType: c7a.8xlarge   # one type for all, so that a seed has one result
      ImageId: IMAGE_ID
      InstanceMarketOptions: {MarketType: spot}   # a reclaimed node's runs resume elsewhere
      BlockDeviceMappings:
        - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 30}}

# Relative to where you run `ray up`: the folder that holds cluster/.
file_mounts:
  ~/distmoea-src: .
file_mounts_sync_continuously: true   # or a later `ray up` would renew only the head's code
rsync_exclude: [.git, .venv, results, __pycache__]

setup_commands:
  # A new instance's own updates hold apt's locks for a while.
  - >-
    cloud-init status --wait; sudo apt-get update -qq;
    sudo apt-get -o DPkg::Lock::Timeout=600 install -y -qq python3-venv
  # uv fetches the pinned Python.
  - python3 -m venv ~/uv-env && ~/uv-env/bin/pip install --quiet uv
  - PATH=$PATH:~/uv-env/bin bash ~/distmoea-src/cluster/install.sh boto3
head_setup_commands: []

head_start_ray_commands:
  - >-
    python ~/distmoea-src/cluster/start_ray.py --head --port=6379
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - python ~/distmoea-src/cluster/start_ray.py --address=$RAY_HEAD_IP:6379
