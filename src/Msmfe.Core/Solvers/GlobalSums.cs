using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>A solver's sums over all ranks, which the profile counts. All methods are collective.</summary>
internal sealed class GlobalSums(ICommunicator world, Profiler profiler)
{
    private readonly ProfileEntry _traffic = profiler["solve/allreduce"];

    public void Sum(Span<double> values)
    {
        using var timing = _traffic.Time();
        world.AllReduce(values, Reduction.Sum);
        _traffic.CountMessage(values.Length * sizeof(double));
    }

    /// <summary>Ends the solve on all ranks if a sum has overflowed.</summary>
    public void SumFinite(Span<double> values)
    {
        Sum(values);
        foreach (double sum in values)
        {
            if (!double.IsFinite(sum))
            {
                throw SolverFailures.Overflow();
            }
        }
    }

    /// <inheritdoc cref="SumFinite(Span{double})"/>
    public double SumFinite(double value)
    {
        SumFinite(new Span<double>(ref value));
        return value;
    }

    /// <summary>Of a vector whose ghosts are zero.</summary>
    public double Norm(CellVector<double> vector) => Math.Sqrt(SumFinite(vector.Dot(vector)));
}
