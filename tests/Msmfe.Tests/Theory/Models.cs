using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Tests.Theory;

/// <summary>Pieces of problems, and short ways to solve them and read the results.</summary>
internal static class Models
{
    /// <summary>Those whose unknowns lie in the cells.</summary>
    public static Method[] MixedMethods { get; } =
        [.. MethodTraits.All.Where(method => !method.HasNodes).Select(method => method.Method)];

    /// <summary>All 21 constants differ, and none is zero.</summary>
    public static ElasticLaw Triclinic { get; } = Stiffness((m, n) =>
        (m == n ? m < 3 ? 6 + m : 0.5 * m : m < 3 && n < 3 ? 2 : 0) + 0.3 * Math.Sin(1 + m * n + 7 * (m + n)));

    public static ElasticLaw Orthotropic { get; } =
        Stiffness((m, n) => m == n ? 9 - 1.5 * m : m < 3 && n < 3 ? 1 + 0.4 * (m + n) : 0);

    public static Formula Parse(string text) => Formula.Parse(text, FormulaScope.Empty);

    public static Formula[] Vector(string x, string y, string z) => [Parse(x), Parse(y), Parse(z)];

    public static Grid Graded(int x, int y, int z) =>
        new(GridAxis.Graded(x, 1.2, 2, origin: -0.2), GridAxis.Graded(y, 0.9, 0.6), GridAxis.Graded(z, 1, 1.5, origin: 0.1));

    public static Grid Box(Index3 cells, Vec3 size) =>
        new(GridAxis.Uniform(cells.X, size.X), GridAxis.Uniform(cells.Y, size.Y), GridAxis.Uniform(cells.Z, size.Z));

    public static BoundaryRule Held(Side side, Formula[] u) => BoundaryRule.Displacement(side, u[0], u[1], u[2]);

    /// <summary>Holds the component i if bit i is set, and leaves the others to earlier rules.</summary>
    public static BoundaryRule HeldIn(Side side, int components, Formula[] u) =>
        new(side, [.. u.Select((value, i) => (components >> i & 1) == 1 ? Condition.Displacement(value) : null)]);

    public static BoundaryRule Loaded(Side side, Formula[] t) => BoundaryRule.Traction(side, t[0], t[1], t[2]);

    public static BoundaryRule ExactTraction(Side side) =>
        BoundaryRule.Traction(side, 0, 0, 0) with { TakesExactTraction = true };

    public static Solution Solve(Problem problem, ICommunicator? world = null)
    {
        using var simulation = Simulation.Create(problem, new RunContext(world ?? SingleRank.Instance));
        Solution solution = simulation.Solve(new SolveOptions { KeepInterior = true });
        Assert.That(solution.Summary.Convergence.Converged, "The solver should converge.");
        return solution;
    }

    public static double[] Read(this Solution solution, ResultField field, Index3 cell)
    {
        int components = field.Components;
        double[] row = new double[components * solution.Cells.Block.Size.X];
        solution.Cells.ReadRow(field, cell.Y, cell.Z, row);
        return row.AsSpan(components * (cell.X - solution.Cells.Block.Start.X), components).ToArray();
    }

    public static double[] CornerStresses(this Solution solution, Index3 cell)
    {
        double[] stresses = new double[72];
        solution.Interior!.ReadCornerStresses(cell, stresses);
        return stresses;
    }

    public static double[] CornerRotations(this Solution solution, Index3 cell)
    {
        double[] rotations = new double[24];
        solution.Interior!.ReadCornerRotations(cell, rotations);
        return rotations;
    }

    private static ElasticLaw Stiffness(Func<int, int, double> entry) =>
        new(ElasticityForm.Stiffness, [.. Enumerable.Range(0, 36).Select(n => (Formula)entry(n / 6, n % 6))]);
}
