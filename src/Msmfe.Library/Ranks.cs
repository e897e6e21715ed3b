using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Mpi;

namespace Msmfe.Library;

/// <summary>The processes that solve a problem together.</summary>
public sealed class Ranks
{
    private static int _started;

    internal Ranks(ICommunicator world) => World = world;

    /// <summary>This process's place among them, from 0.</summary>
    public int Rank => World.Rank;

    /// <summary>How many there are.</summary>
    public int Count => World.Size;

    internal ICommunicator World { get; }

    /// <summary>
    /// Runs a program's work on the ranks that mpiexec or srun started, or on this process alone if neither did.
    /// It starts and ends MPI, so it may be called once, and the work must solve on the calling thread.
    /// An exception that leaves the work on any rank is printed once to standard error, and ends all ranks.
    /// </summary>
    /// <returns>The exit code for the process, which is the same on all ranks.</returns>
    public static int Run(Action<Ranks> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        if (Interlocked.Exchange(ref _started, 1) == 1)
        {
            throw new InvalidOperationException("MPI can be started only once. Do all the work within one call of Ranks.Run.");
        }

        return new Job(LibraryWording.Instance.Say).Run(world =>
        {
            try
            {
                work(new Ranks(world));
                return 0;
            }
            catch (Exception failure)
            {
                throw failure switch
                {
                    SolverException known => known.Cause,
                    OperationCanceledException => new MsmfeException(FailureKind.Interrupted, "cancelled."),
                    _ => new MsmfeException(FailureKind.CheckFailed, failure.ToString()),
                };
            }
        });
    }
}
