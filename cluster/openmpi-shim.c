/*
 * Lets msmfe, which speaks MPICH's ABI, call Open MPI. Build it with cluster/build-openmpi-shim.
 *
 * It exports exactly the calls that src/Msmfe.Mpi makes. MPICH's handles are ints and Open MPI's are pointers, so
 * communicators and requests travel as Open MPI's own Fortran handles, and the constants are translated.
 */
#include <mpi.h>

enum {
    MPICH_COMM_NULL = 0x04000000,
    MPICH_COMM_WORLD = 0x44000000,
    MPICH_REQUEST_NULL = 0x2c000000,
    MPICH_BYTE = 0x4c00010d,
    MPICH_LONG_LONG = 0x4c000809,
    MPICH_DOUBLE = 0x4c00080b,
    MPICH_MAX = 0x58000001,
    MPICH_MIN = 0x58000002,
    MPICH_SUM = 0x58000003,
    MPICH_UNDEFINED = -32766,
};
#define MPICH_IN_PLACE ((void *)-1)

/* Defines the symbol MPI_name under another C name, since mpi.h declares it with Open MPI's types. */
#define EXPORT(name, ...)                               \
    int shim_##name(__VA_ARGS__) __asm__("MPI_" #name); \
    int shim_##name(__VA_ARGS__)

/* Tells this library from Open MPI's own. */
const int msmfe_openmpi_shim = 1;

static MPI_Comm comm_of(int comm) { return comm == MPICH_COMM_WORLD ? MPI_COMM_WORLD : PMPI_Comm_f2c(comm); }

static MPI_Datatype type_of(int type)
{
    return type == MPICH_BYTE ? MPI_BYTE
        : type == MPICH_LONG_LONG ? MPI_LONG_LONG
        : type == MPICH_DOUBLE ? MPI_DOUBLE
        : MPI_DATATYPE_NULL;
}

static MPI_Op op_of(int op)
{
    return op == MPICH_SUM ? MPI_SUM : op == MPICH_MIN ? MPI_MIN : op == MPICH_MAX ? MPI_MAX : MPI_OP_NULL;
}

static int give_comm(int error, const MPI_Comm *comm, int *handle)
{
    *handle = error != MPI_SUCCESS || *comm == MPI_COMM_NULL ? MPICH_COMM_NULL : PMPI_Comm_c2f(*comm);
    return error;
}

static int give_request(int error, const MPI_Request *request, int *handle)
{
    *handle = error != MPI_SUCCESS || *request == MPI_REQUEST_NULL ? MPICH_REQUEST_NULL : PMPI_Request_c2f(*request);
    return error;
}

/* Both families number the thread levels alike. */
EXPORT(Init_thread, int *argc, char ***argv, int required, int *provided)
{
    return PMPI_Init_thread(argc, argv, required, provided);
}

EXPORT(Finalize, void) { return PMPI_Finalize(); }

EXPORT(Abort, int comm, int code) { return PMPI_Abort(comm_of(comm), code); }

EXPORT(Comm_rank, int comm, int *rank) { return PMPI_Comm_rank(comm_of(comm), rank); }

EXPORT(Comm_size, int comm, int *size) { return PMPI_Comm_size(comm_of(comm), size); }

EXPORT(Comm_dup, int comm, int *copy)
{
    MPI_Comm made;
    return give_comm(PMPI_Comm_dup(comm_of(comm), &made), &made, copy);
}

EXPORT(Comm_split, int comm, int color, int key, int *part)
{
    MPI_Comm made;
    return give_comm(PMPI_Comm_split(comm_of(comm), color == MPICH_UNDEFINED ? MPI_UNDEFINED : color, key, &made), &made, part);
}

EXPORT(Comm_free, int *comm)
{
    MPI_Comm own = comm_of(*comm);
    return give_comm(PMPI_Comm_free(&own), &own, comm);
}

EXPORT(Isend, const void *data, int count, int type, int destination, int tag, int comm, int *request)
{
    MPI_Request made;
    return give_request(PMPI_Isend(data, count, type_of(type), destination, tag, comm_of(comm), &made), &made, request);
}

EXPORT(Irecv, void *data, int count, int type, int source, int tag, int comm, int *request)
{
    MPI_Request made;
    return give_request(PMPI_Irecv(data, count, type_of(type), source, tag, comm_of(comm), &made), &made, request);
}

EXPORT(Iallreduce, const void *input, void *output, int count, int type, int op, int comm, int *request)
{
    MPI_Request made;
    const void *source = input == MPICH_IN_PLACE ? MPI_IN_PLACE : input;
    return give_request(PMPI_Iallreduce(source, output, count, type_of(type), op_of(op), comm_of(comm), &made), &made, request);
}

EXPORT(Ibcast, void *data, int count, int type, int root, int comm, int *request)
{
    MPI_Request made;
    return give_request(PMPI_Ibcast(data, count, type_of(type), root, comm_of(comm), &made), &made, request);
}

/* msmfe never reads the status. */
EXPORT(Test, int *request, int *done, void *status)
{
    (void)status;
    MPI_Request own = *request == MPICH_REQUEST_NULL ? MPI_REQUEST_NULL : PMPI_Request_f2c(*request);
    return give_request(PMPI_Test(&own, done, MPI_STATUS_IGNORE), &own, request);
}
