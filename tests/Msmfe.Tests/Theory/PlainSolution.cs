using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Results;

namespace Msmfe.Tests.Theory;

/// <summary>The solution of a <see cref="SaddlePointSystem"/>, against which the solver's is checked.</summary>
/// <param name="unknowns">A rotation that has no equation is NaN.</param>
/// <param name="bending">By cell, corner and axis: the normal stress that the springs carry.</param>
internal sealed class PlainSolution(
    SaddlePointSystem system, Vector<double> unknowns, double energy, Func<PlainCell, int, int, double> bending)
{
    /// <summary>The largest difference, relative to the largest value. An expected NaN stands for any value.</summary>
    public static double Error(IEnumerable<double> actual, IEnumerable<double> expected)
    {
        (double Actual, double Expected)[] pairs = [.. actual.Zip(expected).Where(pair => !double.IsNaN(pair.Second))];
        return pairs.Select(pair => Math.Abs(pair.Actual - pair.Expected)).Aggregate(Math.Max)
            / pairs.Max(pair => Math.Abs(pair.Expected));
    }

    /// <param name="parts">The solution on each rank.</param>
    public void AssertMatches(Solution[] parts, double tolerance)
    {
        Solution Owner(PlainCell cell) => parts.Single(part => part.Cells.Block.Contains(cell.Index));
        void Compare(string what, Func<PlainCell, double[]> computed, int count, Func<PlainCell, int, double> expected) =>
            Assert.That(
                Error(
                    system.Cells.SelectMany(computed),
                    system.Cells.SelectMany(cell => Enumerable.Range(0, count).Select(n => expected(cell, n)))),
                Is.LessThan(tolerance),
                $"{what} on {parts.Length} ranks");

        Compare("displacement", cell => Owner(cell).Read(ResultField.Displacement, cell.Index), 3, Displacement);
        Compare("rotation", cell => Owner(cell).CornerRotations(cell.Index), 24, CornerRotation);
        Compare("stress", cell => Owner(cell).CornerStresses(cell.Index), 72, CornerStress);
        Assert.That(parts[0].Summary.StrainEnergy / energy, Is.EqualTo(1).Within(tolerance), $"energy on {parts.Length} ranks");
    }

    private double Displacement(PlainCell cell, int i) => unknowns[system.Displacement(cell, i)] + cell.MeanDisplacement(i);

    private double CornerRotation(PlainCell cell, int n) => unknowns[system.Rotation(cell, n / 3, n % 3)];

    private double CornerStress(PlainCell cell, int n) =>
        unknowns[system.Stress(cell, n)] + (n % 9 % 4 == 0 ? bending(cell, n / 9, n % 3) : 0);
}
