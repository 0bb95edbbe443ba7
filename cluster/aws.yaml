# AWS with autoscaling: a small head for the driver, and up to 8 spot workers while runs wait.
# Needs `pip install boto3` and AWS credentials. Fill in IMAGE_ID; see docs/cluster.md.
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
  head:
    resources: {CPU: 0}   # runs stay off the head, whose CPU type differs
    node_config:
      InstanceType: m7a.large
      ImageId: IMAGE_ID   # Ubuntu 24.04 in your region
      BlockDeviceMappings:
        - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 100}}
  worker:
    min_workers: 0
    max_workers: 8
    resources: {}
    node_config:
      InstanceType: c7a.8xlarge   # one type for all, so that a seed has one result
      ImageId: IMAGE_ID
      InstanceMarketOptions: {MarketType: spot}   # a reclaimed node's runs resume elsewhere
      BlockDeviceMappings:
        - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 30}}

# Relative to where you run `ray up`: the top of this clone.
file_mounts:
  ~/distmoea-src: .
rsync_exclude: [.git, .venv, results, __pycache__]

setup_commands:
  - sudo apt-get update -qq && sudo apt-get install -y -qq python3-venv
  - test -d ~/distmoea-env || python3 -m venv ~/distmoea-env
  - ~/distmoea-env/bin/pip install --quiet ~/distmoea-src boto3
  - grep -q distmoea-env ~/.bashrc || echo '. ~/distmoea-env/bin/activate' >> ~/.bashrc
head_setup_commands: []

head_start_ray_commands:
  - >-
    ray health-check --address=127.0.0.1:6379 2>/dev/null ||
    ray start --head --port=6379 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
