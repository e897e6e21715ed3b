using Msmfe.Flow.Steps;

namespace Msmfe.Library;

/// <summary>
/// The end of one time step. Its totals are the same on all ranks, and it stays valid after later steps and after the solver is
/// disposed of.
/// </summary>
public sealed class FlowStep
{
    private readonly FluidBalance _fluid;

    internal FlowStep(double time, ElasticSolution solution, FluidBalance fluid)
    {
        Time = time;
        Solution = solution;
        Outflows = fluid.Boundaries.ToDictionary(face => face.Name, face => (face.Rate, face.Volume)).AsReadOnly();
        _fluid = fluid;
    }

    /// <summary>When the step ends.</summary>
    public double Time { get; }

    /// <summary>The solid and the fields at that time. Its warnings include those of this solver's earlier steps.</summary>
    public ElasticSolution Solution { get; }

    /// <summary>The volume of fluid that the body has gained since t = 0. It is what was supplied and has not drained.</summary>
    public double Stored => _fluid.Stored;

    /// <summary>The volume that the source has added since t = 0.</summary>
    public double Supplied => _fluid.Supplied;

    /// <summary>The volume that has left through the boundaries since t = 0.</summary>
    public double Drained => _fluid.Drained;

    /// <summary>
    /// For each boundary with a prescribed pressure or flux: the volume that leaves in a unit of time during this step, and the
    /// volume since t = 0. A boundary without a name goes by its side, as in "z+", and a second one there is "z+ (2)".
    /// </summary>
    public IReadOnlyDictionary<string, (double Rate, double Volume)> Outflows { get; }

    /// <summary>The largest imbalance of any cell in this step, over the largest volume that a cell holds or passes on.</summary>
    public double BalanceError => _fluid.Error;

    /// <summary>The least pore pressure of any cell.</summary>
    public double MinPressure => _fluid.LeastPressure;

    /// <summary>The mean pore pressure of the solid cells, by volume.</summary>
    public double MeanPressure => _fluid.MeanPressure;

    /// <summary>The greatest pore pressure of any cell.</summary>
    public double MaxPressure => _fluid.GreatestPressure;
}
