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
