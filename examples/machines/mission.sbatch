#!/bin/sh
# The paper's mission on two nodes:  sbatch mission.sbatch [options of `bidswarm run`]
# Activate the environment that has bidswarm first; the nodes must see it at the same path.
#SBATCH --job-name=bidswarm
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=2
#SBATCH --time=10
# Without this, Slurm ends the whole job when one of its nodes fails.
#SBATCH --no-kill

exec bidswarm run --launcher slurm --out "runs/$SLURM_JOB_ID" "$@"
