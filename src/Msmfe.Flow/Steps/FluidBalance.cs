using Msmfe.Core.Parallel;

namespace Msmfe.Flow.Steps;

/// <summary>Where the fluid has gone since t = 0, as volumes. It is the same on all ranks.</summary>
internal sealed record FluidBalance
{
    /// <summary>What the body has gained: the integral of c₀ (p − p₀) + α tr ε.</summary>
    public required double Stored { get; init; }

    /// <summary>What the sources have added.</summary>
    public required double Supplied { get; init; }

    /// <summary>One for each boundary entry with a pressure or a flux, in their order.</summary>
    public required IReadOnlyList<Drainage> Boundaries { get; init; }

    /// <summary>The largest imbalance of any cell in this step, over the largest volume that a cell holds or passes on.</summary>
    public required double Error { get; init; }

    public required double LeastPressure { get; init; }

    public required double GreatestPressure { get; init; }

    /// <summary>By volume. Like the least and the greatest, it leaves out the cells that can hold no fluid.</summary>
    public required double MeanPressure { get; init; }

    /// <summary>What has left through the boundaries. It is what was supplied and not stored.</summary>
    public double Drained => Boundaries.Sum(boundary => boundary.Volume);
}

/// <summary>The fluid that leaves through the faces of one boundary entry.</summary>
/// <param name="Name">The entry's own, or else its sides, as in "z+". No two are the same.</param>
/// <param name="Rate">The volume in a unit of time, during this step. Zero in an undrained step.</param>
/// <param name="Volume">Since t = 0.</param>
internal sealed record Drainage(string Name, double Rate, double Volume);
