using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Homogenization;

/// <summary>What the fluctuation about the mean strain does on the sides of the box.</summary>
internal enum CellConditions
{
    Periodic,

    /// <summary>It vanishes, so that the displacement there is linear. These are the stiffest conditions.</summary>
    Displacement,

    /// <summary>It does what it would in the periodic cell that is made of the sample and its mirror images.</summary>
    Rollers,
}

/// <summary>
/// A problem's grid and materials under six unit mean strains, in Voigt order. The mean stress under strain n is column n
/// of the effective stiffness. If a material expands, a seventh load case heats the cell by one degree at zero mean strain.
/// </summary>
internal sealed class UnitCell
{
    /// <summary>The number of the load case with the unit temperature.</summary>
    public const int Heating = 6;

    public UnitCell(Problem problem, CellConditions conditions)
    {
        Conditions = conditions;
        bool expands = problem.Materials.Any(material => material.Elasticity is not null && material.Expansion is not null);
        Cases = expands ? Heating + 1 : Strains.Count;
        Problem = problem with
        {
            Grid = problem.Grid.WithPeriodicity(conditions == CellConditions.Periodic),
            Boundaries = Supports(0),
            Load = LoadOf(0),
            Probes = [],
            ExactDisplacement = null,
            Failure = null,
            Flow = null,
        };
    }

    public static IReadOnlyList<string> Strains => MeanComponents.Names;

    public CellConditions Conditions { get; }

    /// <summary>How many load cases there are.</summary>
    public int Cases { get; }

    /// <summary>With the supports of the first load case.</summary>
    public Problem Problem { get; }

    /// <summary>Such as "strain xx".</summary>
    public static string NameOf(int loadCase) => loadCase == Heating ? "temperature" : $"strain {Strains[loadCase]}";

    /// <summary>
    /// All that is kept of a load case: the mean stress in Voigt order, and then the stabilization's share of the energy.
    /// The record of its bracket may follow.
    /// </summary>
    public static double[] Response(SolveSummary summary) =>
        [.. MeanComponents.FromResults(summary.MeanStress), summary.StabilizationEnergyFraction];

    /// <summary>What follows a <see cref="Response"/>: a <see cref="StiffnessBracket.Record"/>, or nothing.</summary>
    public static double[] BracketRecord(IReadOnlyList<double> response) => [.. response.Skip(Strains.Count + 1)];

    /// <summary>The stabilization's share of the energy, out of a <see cref="Response"/>.</summary>
    public static double SpringShare(IReadOnlyList<double> response) => response[Strains.Count];

    /// <summary>The first load case that has the same supports as this one. One simulation serves all that share it.</summary>
    public int SetUpOf(int loadCase) => Conditions == CellConditions.Rollers && IsShear(loadCase) ? loadCase : 0;

    public Problem ProblemOf(int loadCase) => Problem with { Boundaries = Supports(loadCase) };

    public LoadCase LoadCase(int loadCase) => ProblemOf(loadCase).LoadCase with { Load = LoadOf(loadCase) };

    private static bool IsShear(int loadCase) => loadCase is >= 3 and < Heating;

    private static Load LoadOf(int loadCase) => loadCase == Heating
        ? new() { MeanStrain = new double[6], Temperature = 1, Homogenizes = true }
        : new() { MeanStrain = MeanComponents.Unit(loadCase), Homogenizes = true };

    // A mirror in a side turns a shear that involves the side's normal into its opposite, and leaves any other load as it is.
    // The fluctuation is odd in the first case, and has no part along the side. In the second it is even, and has none across.
    private static BoundaryRule Mirror(Side side, int loadCase) => IsShear(loadCase) && side.Axis() != loadCase - 3
        ? new BoundaryRule(
            side, [.. Enumerable.Range(0, 3).Select(i => i == side.Axis() ? Condition.Traction(0) : Condition.Displacement(0))])
        : BoundaryRule.Roller(side);

    private BoundaryRule[] Supports(int loadCase) => Conditions switch
    {
        CellConditions.Displacement => [.. Sides.All.Select(side => BoundaryRule.Displacement(side, 0, 0, 0))],
        CellConditions.Rollers => [.. Sides.All.Select(side => Mirror(side, loadCase))],
        _ => [],
    };
}
