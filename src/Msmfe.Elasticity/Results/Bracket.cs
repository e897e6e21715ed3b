using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Findings;

namespace Msmfe.Elasticity.Results;

/// <summary>What does work on the body. That decides which quantity the least potential energy bounds.</summary>
internal enum Drive
{
    /// <summary>Prescribed displacements, mean strains and eigenstrains. Trilinear elements store too much energy.</summary>
    Displacements,

    /// <summary>Tractions, body forces and mean stresses. Trilinear elements store too little.</summary>
    Forces,

    /// <summary>Only the potential energy is bounded, from above.</summary>
    Both,
}

internal enum BracketedQuantity
{
    /// <summary>On the one boundary that is moved, along its motion.</summary>
    Force,

    /// <summary>The mean over the one boundary that is loaded, along its force.</summary>
    Displacement,
    StrainEnergy,

    /// <summary>The strain energy with that of the supports' springs.</summary>
    StoredEnergy,

    /// <summary>The stored energy less the work of the forces.</summary>
    PotentialEnergy,
}

/// <summary>The totals that one side of a bracket, or its estimate, gives.</summary>
/// <param name="Value">Of the bracketed quantity.</param>
/// <param name="SideForces">Indexed by <see cref="Side"/>.</param>
/// <param name="BoundaryForces">In the order of <see cref="SolveSummary.Boundaries"/>.</param>
internal sealed record BracketTotals(
    double Value, double StrainEnergy, IReadOnlyList<Vec3> SideForces, IReadOnlyList<Vec3> BoundaryForces,
    IReadOnlyList<double> MeanStress)
{
    /// <summary>The totals that lie this share of the way to the others.</summary>
    public BracketTotals Towards(BracketTotals other, double share) => new(
        Value + share * (other.Value - Value),
        StrainEnergy + share * (other.StrainEnergy - StrainEnergy),
        [.. SideForces.Zip(other.SideForces, (own, far) => own + share * (far - own))],
        [.. BoundaryForces.Zip(other.BoundaryForces, (own, far) => own + share * (far - own))],
        [.. MeanStress.Zip(other.MeanStress, (own, far) => own + share * (far - own))]);
}

/// <summary>A mixed solve's error bar, the same on all ranks.</summary>
internal sealed record Bracket
{
    public Drive Drive { get; init; }

    public BracketedQuantity Quantity { get; init; }

    /// <summary>The mixed method's value of that quantity.</summary>
    public double Mixed { get; init; }

    /// <summary>Null if there is no bracket.</summary>
    public BracketTotals? Trilinear { get; init; }

    public BracketTotals? Estimate { get; init; }

    /// <summary>Why there is no estimate; null if there is one.</summary>
    public BracketLimit? Reason { get; init; }

    /// <summary>The two values differ by no more than the short trilinear solve can tell.</summary>
    public bool Agrees { get; init; }

    /// <summary>The difference between the two potential energies, over the mixed method's stored energy.</summary>
    public double Gap { get; init; }

    public int Iterations { get; init; }

    /// <summary>Whether the trilinear value bounds the true one from above. If not, it does from below.</summary>
    public bool IsBoundAbove => Drive != Drive.Forces;

    /// <summary>Whether the mixed value can stand as the other end.</summary>
    public bool HasTwoEnds =>
        Trilinear is not null && Reason?.Obstacle is not (BracketObstacle.Crossed or BracketObstacle.UnevenMethod);
}
