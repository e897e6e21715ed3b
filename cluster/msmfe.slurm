#!/usr/bin/env bash
# Usage: sbatch --nodes=4 --ntasks-per-node=64 cluster/msmfe.slurm solve PROBLEM.toml
# Options given to sbatch win over the ones here.
#SBATCH --job-name=msmfe
#SBATCH --output=msmfe-%j.log
#SBATCH --time=01:00:00
# SIGUSR1, two minutes before the time is up, makes the solver write a checkpoint for --resume.
#SBATCH --signal=B:USR1@120
set -euo pipefail

# Load the cluster's MPI here, for example: module load mpich

# MSMFE names the program, such as the one that scripts/publish builds. MSMFE_MPIEXEC names another launcher.
read -ra launcher <<<"${MSMFE_MPIEXEC:-srun --mpi=pmi2 --kill-on-bad-exit}"

# With exec the scheduler's signals go to the launcher, which passes them to every rank.
exec "${launcher[@]}" -n "${SLURM_NTASKS:?give sbatch --ntasks or --ntasks-per-node}" "${MSMFE:-msmfe}" "$@"
