"""`ray start` with the given options, unless this node already runs its part of that cluster.

    python cluster/start_ray.py --head --port=6379
    python cluster/start_ray.py --address=HEAD_IP:6379

It stops nothing, so it is safe to repeat and on a shared machine. Ray gets a higher limit of open
files and, in a Slurm job, the CPUs and memory that the job has on this node.
"""

import argparse
import os
import re
import resource
import socket
import subprocess
import sys

import psutil

OPEN_FILES = 65536  # the head holds two for each actor of the cluster
# Ray gives up on a start after 30 s, and its autoscaler never returns to a worker that failed.
WORKER_TRIES = 3
MIB = 2**20
LARGEST_OBJECT_STORE = 8192 * MIB  # Ray refuses one over 10 GB where /dev/shm is smaller


def is_running(program: str, option: str) -> bool:
    """Whether this user has a process of `program` that was started with `option`."""
    return any(
        process.info["name"] == program
        and process.info["uids"].real == os.getuid()
        and option in (process.info["cmdline"] or [])
        for process in psutil.process_iter(["name", "uids", "cmdline"])
    )


def raise_open_files() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, allowed), hard))


def slurm_memory(cpus: int) -> int:
    """The bytes that the job may use on this node."""
    megabytes = int(os.environ.get("SLURM_MEM_PER_NODE", 0))
    megabytes = megabytes or cpus * int(os.environ.get("SLURM_MEM_PER_CPU", 0))
    if not megabytes:  # --mem=0: all that Slurm hands out here
        command = ["scontrol", "show", "node", os.environ["SLURMD_NODENAME"]]
        node = dict(re.findall(r"(\w+)=(\d+)", subprocess.check_output(command, text=True)))
        megabytes = int(node["RealMemory"]) - int(node.get("MemSpecLimit", 0))
    free = psutil.virtual_memory().available
    # A Slurm that has not been told a node's memory says 1.
    return min(megabytes * MIB, free) if megabytes > 1 else free


def slurm_options() -> list[str]:
    """Left to itself, Ray would count the whole machine."""
    if "SLURM_CPUS_ON_NODE" not in os.environ:
        return []
    cpus = int(os.environ["SLURM_CPUS_ON_NODE"])
    total = slurm_memory(cpus)
    store = min(total // 5, LARGEST_OBJECT_STORE)
    for_runs = total - store - total // 10  # a tenth for Ray's own processes and the driver
    return [f"--num-cpus={cpus}", f"--memory={for_runs}", f"--object-store-memory={store}"]


def main(options: list[str]) -> int:
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    role = parser.add_mutually_exclusive_group(required=True)
    role.add_argument("--head", action="store_true")
    role.add_argument("--address")
    parser.add_argument("--port", default="6379")
    given, _ = parser.parse_known_args(options)
    if given.head:
        sign = "gcs_server", f"--gcs_server_port={given.port}"
    else:
        host, _, port = given.address.rpartition(":")
        sign = "raylet", f"--gcs-address={socket.gethostbyname(host)}:{port}"

    raise_open_files()
    for _ in range(1 if given.head else WORKER_TRIES):
        if is_running(*sign):
            print(f"Ray already runs on {socket.gethostname()}")
            return 0
        command = ["ray", "start", "--disable-usage-stats", *slurm_options(), *options]
        if subprocess.run(command).returncode == 0:
            return 0
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
