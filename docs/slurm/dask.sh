#!/bin/bash
# A sweep on several nodes, with a Dask worker for each task. The arguments are those of `gapsol sweep`:
#     sbatch dask.sh --omega 0:1.8:2000 -A -3 --max-length 6 --stability -o out.jsonl
#SBATCH --ntasks=256 --time=2:00:00
set -eu
export PYTHONSAFEPATH=1  # So that no file of yours in this folder, like solver.py, stands in for a module.

gapsol warm

# The workers read the scheduler's address from this file. A job that was requeued may have left one.
file="dask-$SLURM_JOB_ID.json"
rm -f "$file"
# However the script ends, the scheduler and the workers end with it. They hold nothing to save.
trap 'kill -KILL $(jobs -p) 2>/dev/null || true; rm -f "$file"' EXIT

options=(--scheduler-file "$file" --no-dashboard --dashboard-address 127.0.0.1:0)
if [ -n "${NETWORK_INTERFACE:-}" ]; then
    options+=(--interface "$NETWORK_INTERFACE")
fi
dask scheduler "${options[@]}" --port 0 &
until [ -s "$file" ]; do
    kill -0 $!  # This ends the job if the scheduler could not start.
    sleep 1
done
srun dask worker "${options[@]}" --nthreads 1 &

gapsol sweep "$@" --scheduler-file "$file"
