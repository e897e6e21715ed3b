using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Homogenization;

/// <summary>What the fluctuation about the mean strain does on the sides of the box.</summary>
internal enum CellConditions
{
    Periodic,

    /// <summary>It vanishes, so that the displacement there is linear. This is the stiffer of the two.</summary>
    Displacement,
}

/// <summary>
/// A problem's grid and materials under six unit mean strains, in Voigt order. The mean stress under strain n is column n
/// of the effective stiffness.
/// </summary>
internal sealed class UnitCell
{
    public UnitCell(Problem problem, CellConditions conditions)
    {
        bool periodic = conditions == CellConditions.Periodic;
        Grid grid = problem.Grid;
        Problem = problem with
        {
            Grid = new Grid(grid.X.WithPeriodicity(periodic), grid.Y.WithPeriodicity(periodic), grid.Z.WithPeriodicity(periodic)),
            Boundaries = periodic ? [] : [.. Sides.All.Select(side => BoundaryRule.Displacement(side, 0, 0, 0))],
            Load = UnitStrain(0),
            Probes = [],
            ExactDisplacement = null,
        };
    }

    public static IReadOnlyList<string> Strains { get; } = ["xx", "yy", "zz", "yz", "xz", "xy"];

    /// <summary>For the one simulation that serves all six load cases.</summary>
    public Problem Problem { get; }

    /// <summary>
    /// All that is kept of a load case: the mean stress in Voigt order, and then the stabilization's share of the energy.
    /// </summary>
    public static double[] Response(SolveSummary summary)
    {
        IReadOnlyList<double> stress = summary.MeanStress;
        return [stress[0], stress[1], stress[2], stress[4], stress[5], stress[3], summary.StabilizationEnergyFraction];
    }

    /// <summary>The stabilization's share of the energy, out of a <see cref="Response"/>.</summary>
    public static double SpringShare(IReadOnlyList<double> response) => response[Strains.Count];

    public LoadCase LoadCase(int strain) => Problem.LoadCase with { Load = UnitStrain(strain) };

    private static Load UnitStrain(int strain) =>
        new() { MeanStrain = [.. Enumerable.Range(0, 6).Select(n => n == strain ? 1.0 : 0)] };
}
