using MathNet.Numerics.LinearAlgebra;
using Msmfe.Geometry;

namespace Msmfe.Tests.Theory;

/// <summary>
/// β = inf over (v, w) of sup over τ of [(div τ, v) + (τ, w)] / (‖τ‖_div ‖(v, w)‖), on the unit cube held on all sides.
/// β² is the least eigenvalue of B X⁻¹ Bᵀ against the L² mass of (v, w), where X is the Gram matrix of the H(div) norm.
/// </summary>
internal sealed class InfSupTests
{
    [TestCase(false, false, TestName = "Msmfe0IsStable")]
    [TestCase(true, true, TestName = "Msmfe1IsStable")]
    public void TheConstantLevelsOff(bool trilinear, bool vertexRule) => Assert.That(Decay(trilinear, vertexRule), Is.LessThan(0.2));

    [Test]
    public void ConstantRotationsUnderTheVertexRuleAreNotStable() =>
        Assert.That(Decay(trilinear: false, vertexRule: true), Is.GreaterThan(0.8));

    /// <summary>The p in β ∝ hᵖ between h = 1/3 and 1/4. It tends to 0 for a stable method, and to 1 or more for others.</summary>
    private static double Decay(bool trilinear, bool vertexRule)
    {
        double[] beta = [.. Enumerable.Range(2, 3).Select(cells => InfSup(cells, trilinear, vertexRule))];
        TestContext.Out.WriteLine($"β at h = 1/2, 1/3 and 1/4: {beta[0]:F3}, {beta[1]:F3}, {beta[2]:F3}");
        Assert.That(beta, Is.All.InRange(0.25, 1.5));
        return Math.Log(beta[1] / beta[2]) / Math.Log(4 / 3.0);
    }

    private static double InfSup(int cells, bool trilinear, bool vertexRule)
    {
        var axis = GridAxis.Uniform(cells, 1);
        var grid = new Grid(axis, axis, axis);
        Vec3 h = grid.Widths(default);
        double volume = h.X * h.Y * h.Z;
        int shapes = trilinear ? 8 : 1;
        double Shape(int c, Vec3 p) => trilinear ? ReferenceRules.Hat(c, p) : 1;
        Matrix<double> Table((Vec3 Point, double Weight)[] rule, int count, Func<int, Vec3, double> function) =>
            Matrix<double>.Build.Dense(rule.Length, count, (p, n) => Math.Sqrt(volume * rule[p].Weight) * function(n, rule[p].Point));
        Matrix<double> Stress((Vec3, double)[] rule, int d) => Table(rule, 24, (n, p) => Ert0.Value(n, d, h, p));

        // One cell's matrices: products of tables of weighted values.
        (Vec3, double)[] exact = ReferenceRules.Gauss3, coupled = vertexRule ? ReferenceRules.Vertices : exact;
        Matrix<double> cellGram = Enumerable.Range(0, 3).Select(d => Stress(exact, d))
            .Append(Table(exact, 24, (n, _) => Ert0.Divergence(n, h)))
            .Select(table => table.TransposeThisAndMultiply(table)).Aggregate((a, b) => a + b);
        Matrix<double> cellMass = Table(exact, shapes, Shape).TransposeThisAndMultiply(Table(exact, shapes, Shape));
        Matrix<double>[] cellCoupling =
            [.. Enumerable.Range(0, 3).Select(d => Table(coupled, shapes, Shape).TransposeThisAndMultiply(Stress(coupled, d)))];

        // The three rows of the stress share one X, and each has its own B.
        var faces = new Numbering<(Index3, int)>();
        var multipliers = new Numbering<(bool Rotation, Index3 Place, int Component)>();
        int stresses = 12 * cells * cells * (cells + 1), others = 3 * (int)(grid.Cells.Product + Math.Pow(cells + (trilinear ? 1 : 0), 3));
        Matrix<double> gram = Matrix<double>.Build.Dense(stresses, stresses), mass = Matrix<double>.Build.Dense(others, others);
        Matrix<double>[] b = [.. Enumerable.Range(0, 3).Select(_ => Matrix<double>.Build.Dense(stresses, others))];
        foreach (Index3 cell in grid.Box.Cells())
        {
            int[] tau = [.. Enumerable.Range(0, 24).Select(n => faces[grid.QuarterFace(cell, n)])];
            AddBlock(gram, tau, tau, cellGram);
            for (int k = 0; k < 3; k++)
            {
                int v = multipliers[(false, cell, k)];
                int[] w = [.. Enumerable.Range(0, shapes).Select(c => multipliers[(true, grid.Vertex(cell, c), k)])];
                mass[v, v] = volume;
                AddBlock(mass, w, w, 2 * cellMass);
                AddBlock(b[k], tau, [v], Matrix<double>.Build.Dense(24, 1, (n, _) => volume * Ert0.Divergence(n, h)));
                for (int entry = 0; entry < 9; entry++)
                {
                    AddBlock(b[entry / 3], tau, w, ReferenceRules.Skew(k, entry / 3, entry % 3) * cellCoupling[entry % 3].Transpose());
                }
            }
        }

        var x = gram.Cholesky();
        Matrix<double> schur = b.Select(row => row.TransposeThisAndMultiply(x.Solve(row))).Aggregate((s, t) => s + t);
        Matrix<double> whiten = mass.Cholesky().Factor.Inverse();
        return Math.Sqrt(Math.Abs((whiten * schur).TransposeAndMultiply(whiten).Evd(Symmetricity.Symmetric).EigenValues.Min(e => e.Real)));
    }

    private static void AddBlock(Matrix<double> matrix, int[] rows, int[] columns, Matrix<double> block)
    {
        foreach ((int row, int column, double value) in block.EnumerateIndexed())
        {
            matrix[rows[row], columns[column]] += value;
        }
    }
}
