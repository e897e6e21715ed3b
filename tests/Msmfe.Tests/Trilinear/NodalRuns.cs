using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Trilinear;

/// <summary>Solves a problem file with trilinear elements, and compares its results.</summary>
internal static class NodalRuns
{
    public static Problem Parse(string text, params string[] overrides) =>
        ProblemText.Parse("method = \"trilinear\"\n" + text, ["solver.tolerance=1e-12", .. overrides]);

    /// <summary>Each rank's solution.</summary>
    public static Solution[] Solve(string text, int ranks, params string[] overrides) =>
        ThreadRanks.Run(ranks, world => Models.Solve(Parse(text, overrides), world));

    public static double[] Values(Vec3 v) => [v.X, v.Y, v.Z];

    public static void AssertClose(Vec3 actual, Vec3 expected, double tolerance = 1e-8) =>
        Assert.That(Values(actual), Is.EqualTo(Values(expected)).Within(tolerance));

    /// <summary>Checks a field in every solid cell, against a function of the cell's centre.</summary>
    public static void AssertField(Solution[] ranks, ResultField field, Func<Vec3, double[]> expected)
    {
        foreach (Solution solution in ranks)
        {
            foreach (Index3 cell in solution.Cells.Block.Cells().Where(cell => solution.Read(ResultField.Solid, cell)[0] == 1))
            {
                Assert.That(
                    solution.Read(field, cell), Is.EqualTo(expected(solution.Cells.Grid.Centre(cell))).Within(1e-8), field.Name);
            }
        }
    }

    /// <summary>Checks the displacement of every corner of a solid cell, against a function of its position.</summary>
    public static void AssertPoints(Solution[] ranks, Func<Vec3, Vec3> expected)
    {
        foreach (CellResults cells in ranks.Select(solution => (CellResults)solution.Cells))
        {
            double[] row = new double[3 * (cells.Block.Size.X + 1)];
            foreach ((Index3 cell, _, _) in cells.Body.Cells.Owned)
            {
                foreach (Index3 vertex in Enumerable.Range(0, 8).Select(c => cell + NodeNumbering.Corner(c)))
                {
                    cells.ReadPointRow(vertex.Y, vertex.Z, row);
                    int first = 3 * (vertex.X - cells.Block.Start.X);
                    AssertClose(new Vec3(row[first], row[first + 1], row[first + 2]), expected(cells.Grid.Node(vertex)));
                }
            }
        }
    }
}
