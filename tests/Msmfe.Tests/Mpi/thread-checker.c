/* Stands between msmfe and MPICH, and says on standard output whether MPI_Abort keeps to the thread level that was granted. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { THREAD_SERIALIZED = 2 };

int PMPI_Init_thread(int *argc, char ***argv, int required, int *provided);
int PMPI_Test(int *request, int *done, void *status);
int PMPI_Abort(int comm, int code);

static pthread_t main_thread;
static int level;
static atomic_int testing;

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
{
    int highest = atoi(getenv("HIGHEST_THREAD_LEVEL"));
    int error = PMPI_Init_thread(argc, argv, required, provided);
    main_thread = pthread_self();
    level = *provided = required < highest ? required : highest;
    return error;
}

/* Slow, so that a signal is all but sure to find the main thread here. */
int MPI_Test(int *request, int *done, void *status)
{
    testing = 1;
    usleep(100000);
    int error = PMPI_Test(request, done, status);
    testing = 0;
    return error;
}

int MPI_Abort(int comm, int code)
{
    int allowed = pthread_equal(pthread_self(), main_thread) || (level >= THREAD_SERIALIZED && !testing);
    dprintf(1, allowed ? "abort allowed\n" : "abort forbidden\n");
    usleep(200000);
    return PMPI_Abort(comm, code);
}
