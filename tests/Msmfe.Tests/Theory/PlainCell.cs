using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Formulas;

namespace Msmfe.Tests.Theory;

/// <summary>One solid cell of a problem, with its data worked out in the most direct way.</summary>
internal sealed class PlainCell
{
    private readonly Problem _problem;
    private readonly Material _material;
    private readonly Matrix<double> _voigtCompliance;

    private PlainCell(Problem problem, Index3 index, Material material)
    {
        (_problem, Index, _material) = (problem, index, material);
        double[] c = [.. material.Elasticity!.Constants.Select(AtCentre)];
        (double lambda, double mu) = material.Elasticity.Form switch
        {
            ElasticityForm.YoungPoisson => (c[0] * c[1] / ((1 + c[1]) * (1 - 2 * c[1])), c[0] / (2 + 2 * c[1])),
            ElasticityForm.BulkShear => (c[0] - 2 * c[1] / 3, c[1]),
            _ => (c[0], c[1]),
        };
        _voigtCompliance = Matrix<double>.Build.Dense(6, 6, (m, n) => c.Length == 36
            ? c[6 * m + n]
            : (m < 3 && n < 3 ? lambda : 0) + (m != n ? 0 : m < 3 ? 2 * mu : mu)).Inverse();

        // On σ_id at [3i + d]: the given law on the symmetric part, and 1/(2G) on each pair's skew part.
        Matrix<double> symmetric = Matrix<double>.Build.Dense(6, 9, (m, n) => m != Voigt(n / 3, n % 3) ? 0 : m < 3 ? 1 : 0.5);
        Matrix<double> skew = Matrix<double>.Build.Dense(3, 9, (k, n) => 0.5 * ReferenceRules.Skew(k, n / 3, n % 3));
        Compliance = symmetric.Transpose() * _voigtCompliance * symmetric
            + skew.Transpose() * Matrix<double>.Build.DenseDiagonal(3, 3, k => _voigtCompliance[3 + k, 3 + k]) * skew;
        MeanEigenstrain = ReferenceRules.Gauss2.Select(p => p.Weight * Eigenstrain(p.Point)).Aggregate((a, b) => a + b);
    }

    public Index3 Index { get; }

    public Vec3 Widths => _problem.Grid.Widths(Index);

    public double Volume => Widths.X * Widths.Y * Widths.Z;

    /// <summary>A, as a 9×9 matrix.</summary>
    public Matrix<double> Compliance { get; }

    public Vector<double> MeanEigenstrain { get; }

    /// <summary>Null for a void.</summary>
    public static PlainCell? Of(Problem problem, Index3 index)
    {
        Material material = problem.Materials.Last(m => m.Where is null || m.Where.At(problem.Grid.Centre(index)) != 0);
        return material.Elasticity is null ? null : new PlainCell(problem, index, material);
    }

    /// <summary>1/E along an axis if i = d, and else 1/G of that pair of axes.</summary>
    public double Softness(int i, int d) => _voigtCompliance[Voigt(i, d), Voigt(i, d)];

    public double At(Formula? formula, Vec3 reference) => formula?.At(
        _problem.Grid.Node(Index) + new Vec3(reference.X * Widths.X, reference.Y * Widths.Y, reference.Z * Widths.Z),
        _problem.Grid.Centre(Index)) ?? 0;

    /// <summary>Along an axis, of the linear function that fits f best over the cell or face that the rule covers.</summary>
    public double Slope((Vec3 Point, double Weight)[] rule, int axis, Func<Vec3, double> f) =>
        rule.Sum(p => 12 * p.Weight * (p.Point[axis] - 0.5) * f(p.Point)) / Widths[axis];

    public double BodyForce(int i, Vec3 reference) =>
        At(_problem.Load.BodyForce?[i], reference) + AtCentre(_material.Density) * At(_problem.Load.Gravity?[i], reference);

    /// <summary>What the mean strain adds to the unknown.</summary>
    public double MeanDisplacement(int i) => Enumerable.Range(0, 3).Sum(d =>
        (_problem.Load.MeanStrain?[Voigt(i, d)] ?? 0) * (i == d ? 1 : 0.5) * _problem.Grid.Centre(Index)[d]);

    /// <summary>ε₀ in Aσ = ε − ε₀.</summary>
    public Vector<double> Eigenstrain(Vec3 reference)
    {
        Vector<double> identity = Vector<double>.Build.Dense(9, n => n % 4 == 0 ? 1 : 0);
        Vector<double> imposed = Vector<double>.Build.Dense(9, n =>
            (_problem.Load.MeanStrain?[Voigt(n / 3, n % 3)] ?? 0) * (n % 4 == 0 ? 1 : 0.5));
        return AtCentre(_material.Expansion) * At(_problem.Load.Temperature, reference) * identity - imposed
            + AtCentre(_material.Biot) * At(_problem.Load.PorePressure, reference) * (Compliance * identity);
    }

    /// <summary>What holds for the component i on a face that lies on a side of the grid.</summary>
    public Condition ConditionOn(Side side, int i)
    {
        Vec3 centre = new Vec3(0.5, 0.5, 0.5).With(side.Axis(), side.IsUpper() ? 1 : 0);
        return _problem.Boundaries.Where(rule => rule.Side == side && (rule.Where is null || At(rule.Where, centre) != 0))
            .Select(rule => rule.Components[i]).LastOrDefault(condition => condition is not null) ?? Condition.Traction(0);
    }

    private static int Voigt(int i, int d) => i == d ? i : 6 - i - d;

    private double AtCentre(Formula? formula) => At(formula, new Vec3(0.5, 0.5, 0.5));
}
