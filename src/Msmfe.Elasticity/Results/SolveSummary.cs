using Msmfe.Core.Mesh;
using Msmfe.Core.Solvers;

namespace Msmfe.Elasticity.Results;

/// <summary>What a solve found, the same on all ranks. Stresses are in the order xx, yy, zz, xy, yz, xz.</summary>
internal sealed record SolveSummary
{
    public required Convergence Convergence { get; init; }

    public required double StrainEnergy { get; init; }

    public required double StabilizationEnergyFraction { get; init; }

    /// <summary>Null unless the springs carry a greater stress in some cell than any cell's own.</summary>
    public BendingPeak? HiddenBending { get; init; }

    /// <summary>Indexed by <see cref="Side"/>.</summary>
    public required IReadOnlyList<SideResult> Sides { get; init; }

    /// <summary>One for each boundary entry that governs some face, in their order.</summary>
    public IReadOnlyList<BoundaryResult> Boundaries { get; init; } = [];

    /// <summary>The largest force imbalance of any cell, relative to the largest face force.</summary>
    public required double EquilibriumError { get; init; }

    /// <summary>The mean over the whole box, voids included.</summary>
    public required IReadOnlyList<double> MeanStress { get; init; }

    /// <summary>Of the whole box: see <see cref="BoxStrain"/>. Tensor components.</summary>
    public IReadOnlyList<double> MeanStrain { get; init; } = [];

    public required IReadOnlyList<ProbeResult> Probes { get; init; }

    public Extremes? Extremes { get; init; }

    /// <summary>By entry in the list of materials.</summary>
    public IReadOnlyList<MaterialTotals> Materials { get; init; } = [];

    /// <summary>Null unless the body traps a fluid.</summary>
    public FluidTotals? Fluid { get; init; }

    /// <summary>Null unless the load is such a test.</summary>
    public CompressionTest? Compression { get; init; }

    /// <summary>Null unless the problem asks for it.</summary>
    public FailureLoad? Failure { get; init; }

    /// <summary>From a mixed method, for its bracket: the work of the prescribed tractions.</summary>
    public double TractionWork { get; init; }

    /// <summary>Likewise, the energy in the springs on which the body rests.</summary>
    public double SupportSpringEnergy { get; init; }

    /// <summary>Null unless one was due. It may hold only the reason why there is none.</summary>
    public Bracket? Bracket { get; init; }
}

/// <summary>Integrals over the solid part of a side. The moment is about the origin.</summary>
internal sealed record SideResult(Vec3 Force, Vec3 Moment, double Area, Vec3 MeanDisplacement);

internal sealed record ProbeResult(string Name, Vec3 Displacement, IReadOnlyList<double> Stress)
{
    /// <summary>Null unless the flow was solved for.</summary>
    public double? PorePressure { get; init; }
}

/// <summary>The cell whose springs carry the greatest stress, and roughly that stress.</summary>
internal sealed record BendingPeak(Vec3 Centre, double Stress);
