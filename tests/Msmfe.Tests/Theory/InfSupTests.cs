using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Complex = System.Numerics.Complex;

namespace Msmfe.Tests.Theory;

/// <summary>
/// β = inf over (v, w) of sup over τ of [(div τ, v) + (τ, w)] / (‖τ‖_div ‖(v, w)‖) on the unit cube. β² is the least eigenvalue
/// of Σ BᵢᴴX⁻¹Bᵢ against the L² mass of (v, w), where X is the Gram matrix of the H(div) norm on each row i of the stress.
/// </summary>
internal sealed class InfSupTests
{
    // The continuous problem has β ≤ 1/√2, by Korn's identity for a displacement without divergence.
    private const double Bound = 0.5;

    [TestCase(false, false, TestName = "Msmfe0IsStableOnAHeldCube")]
    [TestCase(true, true, TestName = "Msmfe1IsStableOnAHeldCube")]
    public void HeldCube(bool trilinear, bool vertexRule)
    {
        double[] beta = [.. Enumerable.Range(2, 3).Select(cells => new Element(cells, trilinear, vertexRule).OnHeldCube())];
        Assert.That(Shown(beta), Is.All.InRange(Bound, 1.5));
    }

    [TestCase(false, false, TestName = "Msmfe0IsStableOnFinePeriodicGrids")]
    [TestCase(true, true, TestName = "Msmfe1IsStableOnFinePeriodicGrids")]
    public void PeriodicCube(bool trilinear, bool vertexRule)
    {
        double[] beta =
            [.. new[] { 4, 16, 64, 256, 1024 }.Select(cells => new Element(cells, trilinear, vertexRule).OnPeriodicCube())];
        Assert.That(Shown(beta), Is.All.InRange(Bound, 1.5));
        Assert.That(beta[^1], Is.EqualTo(beta[^2]).Within(1).Percent);
    }

    [Test]
    public void ConstantRotationsUnderTheVertexRuleAreNotStable() =>
        Assert.That(new Element(64, trilinear: false, vertexRule: true).OnPeriodicCube(), Is.LessThan(0.05));

    private static double[] Shown(double[] beta)
    {
        TestContext.Out.WriteLine($"β: {string.Join(", ", beta.Select(value => $"{value:F3}"))}");
        return beta;
    }

    /// <summary>One cell's matrices. Its multipliers are the 3 of v, and then 3 for each shape function of w.</summary>
    private sealed class Element
    {
        private readonly int _cells;
        private readonly Matrix<double> _gram, _mass;
        private readonly Matrix<double>[] _b;

        public Element(int cells, bool trilinear, bool vertexRule)
        {
            _cells = cells;
            Vec3 h = 1.0 / cells * new Vec3(1, 1, 1);
            int multipliers = trilinear ? 27 : 6;

            // The product of two tables of weighted values is a matrix of integrals.
            (Vec3, double)[] exact = ReferenceRules.Gauss3, coupled = vertexRule ? ReferenceRules.Vertices : exact;
            Matrix<double> Table((Vec3 Point, double Weight)[] rule, int count, Func<int, Vec3, double> f) =>
                Matrix<double>.Build.Dense(rule.Length, count, (p, n) => Math.Sqrt(rule[p].Weight) * f(n, rule[p].Point));
            Matrix<double> Tau((Vec3, double)[] rule, int d) => Table(rule, 24, (n, p) => Ert0.Value(n, d, h, p));
            Matrix<double> V(int i) => Table(exact, multipliers, (m, _) => m == i ? 1 : 0);
            Matrix<double> W((Vec3, double)[] rule, int i, int d) => Table(rule, multipliers, (m, p) =>
                m < 3 ? 0 : ReferenceRules.Skew(m % 3, i, d) * (trilinear ? ReferenceRules.Hat(m / 3 - 1, p) : 1));
            Matrix<double> divergence = Table(exact, 24, (n, _) => Ert0.Divergence(n, h));

            _gram = divergence.Transpose() * divergence + Sum(3, d => Tau(exact, d).Transpose() * Tau(exact, d));
            _mass = Sum(3, i => V(i).Transpose() * V(i) + Sum(3, d => W(exact, i, d).Transpose() * W(exact, i, d)));
            _b = [.. Enumerable.Range(0, 3)
                .Select(i => divergence.Transpose() * V(i) + Sum(3, d => Tau(coupled, d).Transpose() * W(coupled, i, d)))];
        }

        public double OnHeldCube()
        {
            Grid grid = Models.Box(Index3.Of(_ => _cells), new Vec3(1, 1, 1));
            var stresses = new Numbering<(Index3, int)>();
            var multipliers = new Numbering<(bool, Index3, int)>();
            (int[] Tau, int[] Others)[] cells =
            [
                .. grid.Box.Cells().Select(cell => (
                    Enumerable.Range(0, 24).Select(n => stresses[grid.QuarterFace(cell, n)]).ToArray(),
                    Enumerable.Range(0, _mass.RowCount)
                        .Select(m => multipliers[(m < 3, grid.Vertex(cell, Corner(m)), m % 3)]).ToArray())),
            ];
            return Least(
                Assemble(_gram, [.. cells.Select(cell => (cell.Tau, cell.Tau))]),
                [.. _b.Select(b => Assemble(b, cells))],
                Assemble(_mass, [.. cells.Select(cell => (cell.Others, cell.Others))]));
        }

        /// <summary>
        /// Fourier modes decouple on a periodic grid, and each needs only one cell. The wave numbers tried, up to symmetry, are
        /// the longest and the shortest, and some between. The uniform mode holds the translations, and is left out.
        /// </summary>
        public double OnPeriodicCube()
        {
            int n = _cells;
            int[] waves = [.. new[] { 0, 1, 2, n / 32, n / 8, n / 4, 3 * n / 8, n / 2 - 1, n / 2 }.Distinct()];
            var modes = from x in waves from y in waves from z in waves where x >= y && y >= z && x > 0 select new Vec3(x, y, z);
            return modes.Min(k =>
            {
                Complex Phase(int corner) => Complex.FromPolarCoordinates(1, 2 * Math.PI / _cells * k.Dot(Ert0.Corner(corner)));
                var faces = new Numbering<int>();
                Matrix<Complex> tau = Matrix<Complex>.Build.Dense(24, 12, (n, column) =>
                    faces[3 * (n / 3 & ~(1 << n % 3)) + n % 3] == column ? Phase(n / 3) : 0);
                Matrix<Complex> others = Matrix<Complex>.Build.Dense(_mass.RowCount, 6, (m, column) =>
                    (m < 3 ? m : 3 + m % 3) == column ? Phase(Corner(m)) : 0);
                return Least(
                    tau.ConjugateTranspose() * _gram.ToComplex() * tau,
                    [.. _b.Select(b => tau.ConjugateTranspose() * b.ToComplex() * others)],
                    others.ConjugateTranspose() * _mass.ToComplex() * others);
            });
        }

        private static int Corner(int multiplier) => Math.Max(0, multiplier / 3 - 1);

        private static Matrix<T> Sum<T>(int count, Func<int, Matrix<T>> term)
            where T : struct, IEquatable<T>, IFormattable => Enumerable.Range(0, count).Select(term).Aggregate((a, b) => a + b);

        private static Matrix<double> Assemble(Matrix<double> block, (int[] Rows, int[] Columns)[] cells)
        {
            var matrix =
                Matrix<double>.Build.Dense(1 + cells.Max(cell => cell.Rows.Max()), 1 + cells.Max(cell => cell.Columns.Max()));
            foreach ((int[] rows, int[] columns) in cells)
            {
                foreach ((int row, int column, double value) in block.EnumerateIndexed())
                {
                    matrix[rows[row], columns[column]] += value;
                }
            }

            return matrix;
        }

        private static double Least<T>(Matrix<T> gram, Matrix<T>[] b, Matrix<T> mass)
            where T : struct, IEquatable<T>, IFormattable
        {
            // With X = LLᴴ and the mass RRᴴ, β is the least singular value of the three L⁻¹BᵢR⁻ᴴ stacked.
            Matrix<T> left = gram.Cholesky().Factor.Inverse(), right = mass.Cholesky().Factor.Inverse().ConjugateTranspose();
            Matrix<T>[] whitened = [.. b.Select(row => left * row * right)];
            Matrix<T> schur = Sum(3, i => whitened[i].ConjugateTranspose() * whitened[i]);
            return Math.Sqrt(Math.Abs(schur.Evd(Symmetricity.Hermitian).EigenValues.Min(value => value.Real)));
        }
    }
}
