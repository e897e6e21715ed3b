using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Tests.Theory;

/// <summary>A polynomial of degree up to 3 in each of x, y and z.</summary>
internal sealed class Polynomial
{
    private static readonly CellBox Powers = new(default, new Index3(4, 4, 4));

    private readonly (Index3 Power, double Factor)[] _terms;

    private Polynomial(IEnumerable<(Index3 Power, double Factor)> terms) =>
        _terms = [.. terms.GroupBy(t => t.Power, (power, like) => (power, like.Sum(t => t.Factor))).Where(t => t.Item2 != 0)];

    public IEnumerable<double> Coefficients =>
        Powers.Cells().Select(power => _terms.FirstOrDefault(t => t.Power == power).Factor);

    public static implicit operator Polynomial(double value) => new([(default, value)]);

    public static Polynomial operator +(Polynomial a, Polynomial b) => new(a._terms.Concat(b._terms));

    public static Polynomial operator -(Polynomial a, Polynomial b) => a + -1 * b;

    public static Polynomial operator *(Polynomial a, Polynomial b) =>
        new(from s in a._terms from t in b._terms select (s.Power + t.Power, s.Factor * t.Factor));

    /// <summary>The product of the coordinates along the given axes.</summary>
    public static Polynomial Monomial(params int[] axes) => new([(Index3.Of(axis => axes.Count(a => a == axis)), 1)]);

    public Polynomial Derivative(int axis) => new(_terms.Select(t => (t.Power.Step(axis, -1), t.Factor * t.Power[axis])));

    /// <summary>The trace on the plane where the coordinate has this value.</summary>
    public Polynomial On(int axis, double value) =>
        new(_terms.Select(t => (t.Power.With(axis, 0), t.Factor * Math.Pow(value, t.Power[axis]))));

    public double At(Vec3 p) =>
        _terms.Sum(t => t.Factor * Math.Pow(p.X, t.Power.X) * Math.Pow(p.Y, t.Power.Y) * Math.Pow(p.Z, t.Power.Z));

    /// <summary>The highest power of any one coordinate, or −1 for zero. Rounding errors do not count.</summary>
    public int Degree() =>
        _terms.Where(t => Math.Abs(t.Factor) > 1e-11)
            .Select(t => Math.Max(t.Power.X, Math.Max(t.Power.Y, t.Power.Z))).Append(-1).Max();
}

/// <summary>A polynomial vector field on the reference cube [0, 1]³.</summary>
internal sealed class VectorField(Func<int, Polynomial> component)
{
    private readonly Polynomial[] _components = [component(0), component(1), component(2)];

    public Polynomial Divergence => this[0].Derivative(0) + this[1].Derivative(1) + this[2].Derivative(2);

    public VectorField Curl => new(i => this[i + 2].Derivative((i + 1) % 3) - this[i + 1].Derivative((i + 2) % 3));

    /// <summary>x × v.</summary>
    public VectorField Moment =>
        new(i => Polynomial.Monomial((i + 1) % 3) * this[i + 2] - Polynomial.Monomial((i + 2) % 3) * this[i + 1]);

    public Polynomial this[int axis] => _components[axis % 3];

    public static VectorField Along(int axis, Polynomial value) => new(i => i == axis ? value : 0);

    /// <summary>The dimension of the fields' span.</summary>
    public static int Rank(IEnumerable<VectorField> fields) =>
        Matrix<double>.Build.DenseOfRows(fields.Select(v => v._components.SelectMany(p => p.Coefficients))).Rank();

    /// <summary>The matrix of each degree of freedom (a row) on each field (a column).</summary>
    public static Matrix<double> Sample(IReadOnlyList<VectorField> fields, IReadOnlyList<(Vec3 Point, int Component)> freedoms) =>
        Matrix<double>.Build.Dense(
            freedoms.Count, fields.Count, (n, m) => fields[m][freedoms[n].Component].At(freedoms[n].Point));

    /// <summary>The basis of the fields' span that has 1 in one degree of freedom and 0 in the others.</summary>
    public static VectorField[] Nodal(IReadOnlyList<VectorField> fields, IReadOnlyList<(Vec3 Point, int Component)> freedoms) =>
    [
        .. Sample(fields, freedoms).Inverse().EnumerateColumns()
            .Select(weights => new VectorField(i => fields.Select((v, m) => weights[m] * v[i]).Aggregate((a, b) => a + b))),
    ];
}
