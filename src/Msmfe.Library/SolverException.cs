using Msmfe.Core.Faults;

namespace Msmfe.Library;

/// <summary>A problem cannot be read or solved. The message names the cause, and how to fix it.</summary>
public sealed class SolverException : Exception
{
    private SolverException(MsmfeException cause)
        : base(LibraryWording.Instance.Say(cause.Finding)) => Cause = cause;

    /// <summary>What the msmfe program would exit with: 2 for bad input, 3 for no convergence, 4 for the environment.</summary>
    public int ExitCode => (int)Cause.Kind;

    internal MsmfeException Cause { get; }

    /// <summary>Keeps the internal exception from crossing the public API.</summary>
    internal static T Translate<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (MsmfeException failure)
        {
            throw new SolverException(failure);
        }
    }
}
