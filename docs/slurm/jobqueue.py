"""A sweep whose workers are Slurm jobs of their own. Other arguments are those of `gapsol sweep`:

python jobqueue.py --nodes 8 --omega 0:1.8:2000 -A -3 --max-length 6 --stability -o out.jsonl
"""

import argparse
import os
import subprocess
import sys

from dask_jobqueue import SLURMCluster

parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
parser.add_argument("--nodes", type=int, default=8, help="how many jobs to submit, each for one node")
parser.add_argument("--cores", type=int, default=32, help="the cores of each job")
parser.add_argument("--memory", default="32GB", help="the memory of each job")
parser.add_argument("--time", default="02:00:00", help="the time limit of each job")
parser.add_argument("--account", help="the account that the jobs are charged to")
parser.add_argument("--partition", help="the partition that they run in")
size, sweep = parser.parse_known_args()

# So that no file of yours in this folder, like solver.py, stands in for a module in the workers.
os.environ["PYTHONSAFEPATH"] = "1"
subprocess.run(["gapsol", "warm"], check=True)

with SLURMCluster(
    account=size.account,
    queue=size.partition,
    cores=size.cores,
    processes=size.cores,
    memory=size.memory,
    walltime=size.time,
    interface=os.environ.get("NETWORK_INTERFACE") or None,
    scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    worker_extra_args=["--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
) as cluster:
    cluster.scale(jobs=size.nodes)
    status = subprocess.call(["gapsol", "sweep", *sweep, "--scheduler", cluster.scheduler_address])
sys.exit(status)
