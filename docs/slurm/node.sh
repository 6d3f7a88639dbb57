#!/bin/bash
# A sweep on one node. The arguments are those of `gapsol sweep`:
#     sbatch node.sh --omega 0:1.8:2000 -A -3 --max-length 5 --stability -o out.jsonl
#SBATCH --nodes=1 --ntasks=1 --cpus-per-task=64 --time=2:00:00
set -eu

gapsol warm
gapsol sweep "$@"
