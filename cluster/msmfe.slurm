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

# srun introduces the ranks to each other through a plug-in, which must suit the MPI library. SLURM_MPI_TYPE names one,
# and else the site's default holds. Where there is none, MPICH and its relatives need pmi2, but Cray's does not.
if [ -z "${SLURM_MPI_TYPE:-}${CRAY_MPICH_DIR:-}" ] &&
    ! scontrol show config 2>/dev/null | grep -E '^MpiDefault *= *[a-z]' | grep -v none >/dev/null; then
    export SLURM_MPI_TYPE=pmi2
fi

# Intel MPI reaches srun only through Slurm's own library.
if [ -n "${I_MPI_ROOT:-}" ] && [ -z "${I_MPI_PMI_LIBRARY:-}" ]; then
    slurm=$(dirname "$(dirname "$(readlink -f "$(command -v srun)")")")
    for library in "$slurm"/lib64/libpmi2.so* "$slurm"/lib/libpmi2.so* "$slurm"/lib/*/libpmi2.so*; do
        if [ -e "$library" ] && [ "${SLURM_MPI_TYPE:-pmi2}" = pmi2 ]; then
            export I_MPI_PMI_LIBRARY="$library" SLURM_MPI_TYPE=pmi2
            break
        fi
    done
fi

# Without --ntasks, Slurm may leave SLURM_NTASKS unset. It always lists each node's tasks, in the form 64(x3),32.
ranks=${SLURM_NTASKS:-$((${SLURM_NTASKS_PER_NODE:-0} * ${SLURM_JOB_NUM_NODES:-0}))}
if [ "$ranks" = 0 ]; then
    ranks=$(($(sed 's/(x/*/g; s/)//g; s/,/+/g' <<<"${SLURM_TASKS_PER_NODE:-0}")))
fi
if [ "$ranks" = 0 ]; then
    echo "error: Slurm has given this script no tasks. Submit it with sbatch, and give --ntasks or --ntasks-per-node." >&2
    exit 2
fi

# MSMFE names the program, such as the one that scripts/publish builds. MSMFE_MPIEXEC names another launcher.
read -ra launcher <<<"${MSMFE_MPIEXEC:-srun --kill-on-bad-exit}"

# Under a low `ulimit -f`, .NET starts only with this.
[ "$(ulimit -f)" = unlimited ] || export DOTNET_EnableWriteXorExecute=0

# MPICH's mpiexec kills the job if it cannot write the log, as when that is over quota. tee goes on reading.
relay() {
    trap '' INT TERM USR1 XFSZ
    exec tee /dev/null 2>/dev/null
}

# With exec the scheduler's signals go to the launcher, which passes them to every rank.
exec "${launcher[@]}" -n "$ranks" "${MSMFE:-msmfe}" "$@" > >(relay) 2> >(relay >&2)
