#!/bin/bash
#SBATCH --job-name=camber
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=32
#SBATCH --time=02:00:00
#SBATCH --signal=USR1@300
#
# Optimizes a case on a cluster: sbatch examples/slurm.sh CASE.toml [FLAGS]
# First load the site's MPI module, and build with it:
#     CC=mpicc go build -tags mpi -o camber ./cmd/camber
# If Camber says that the launcher is of another MPI, set SLURM_MPI_TYPE to one of `srun --mpi=list`.
set -euo pipefail

# Each rank has one core, which its garbage collector must share.
export GOMAXPROCS=1
# Five minutes before the limit, SIGUSR1 makes the run write what it has and end with status 3.
# The same sbatch command then goes on from the checkpoint, on any number of ranks.
srun ./camber optimize "${1:?give a case file}" --resume "${@:2}"
