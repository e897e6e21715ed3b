using Msmfe.Core.Mesh;
using static Msmfe.Tests.Theory.Polynomial;

namespace Msmfe.Tests.Theory;

/// <summary>The enhanced Raviart–Thomas space, built from its definition: RT0 + curl(x × B).</summary>
internal static class Ert0
{
    public static IReadOnlyList<VectorField> Span { get; } = [.. Enumerable.Range(0, 3).SelectMany(Along)];

    /// <summary>At <c>[3c + d]</c>: the component d at the corner c, which is normal to the face d that meets there.</summary>
    public static IReadOnlyList<(Vec3 Point, int Component)> Freedoms { get; } =
        [.. Enumerable.Range(0, 24).Select(n => (Corner(n / 3), n % 3))];

    public static IReadOnlyList<VectorField> Basis { get; } = VectorField.Nodal(Span, Freedoms);

    private static double[] Divergences { get; } = [.. Basis.Select(v => v.Divergence.At(default))];

    public static Vec3 Corner(int c) => new(c & 1, c >> 1 & 1, c >> 2);

    /// <summary>A component of basis function n on a cell of these widths: the Piola image, scaled to stay nodal.</summary>
    public static double Value(int n, int component, Vec3 widths, Vec3 reference) =>
        widths[component] / widths[n % 3] * Basis[n][component].At(reference);

    public static double Divergence(int n, Vec3 widths) => Divergences[n] / widths[n % 3];

    private static IEnumerable<VectorField> Along(int d)
    {
        int s = (d + 1) % 3, t = (d + 2) % 3;
        Polynomial[] enhancement = [Monomial(s), Monomial(t), Monomial(s, t), Monomial(d, s), Monomial(d, t), Monomial(d, s, t)];
        VectorField[] raviartThomas = [VectorField.Along(d, 1), VectorField.Along(d, Monomial(d))];
        return [.. raviartThomas, .. enhancement.Select(b => VectorField.Along(d, b).Moment.Curl)];
    }
}

/// <summary>Rules of integration on the reference cube. The weights add up to 1.</summary>
internal static class ReferenceRules
{
    private static readonly (double, double)[] TwoGaussPoints =
        [(0.5 - Math.Sqrt(1 / 12.0), 0.5), (0.5 + Math.Sqrt(1 / 12.0), 0.5)];

    public static (Vec3 Point, double Weight)[] Vertices { get; } = Product(_ => [(0, 0.5), (1, 0.5)]);

    public static (Vec3 Point, double Weight)[] Gauss2 { get; } = Product(_ => TwoGaussPoints);

    public static (Vec3 Point, double Weight)[] Gauss3 { get; } =
        Product(_ => [(0.5 - Math.Sqrt(0.15), 5 / 18.0), (0.5, 4 / 9.0), (0.5 + Math.Sqrt(0.15), 5 / 18.0)]);

    public static (Vec3 Point, double Weight)[] Face(Side side) =>
        Product(axis => axis == side.Axis() ? [(side.IsUpper() ? 1 : 0, 1)] : TwoGaussPoints);

    /// <summary>The trilinear function that is 1 at the corner c and 0 at the others.</summary>
    public static double Hat(int c, Vec3 p) =>
        ((c & 1) != 0 ? p.X : 1 - p.X) * ((c & 2) != 0 ? p.Y : 1 - p.Y) * ((c & 4) != 0 ? p.Z : 1 - p.Z);

    /// <summary>The entry (i, d) of the skew matrix whose axial vector is the unit vector k.</summary>
    public static double Skew(int k, int i, int d) => -(i - d) * (d - k) * (k - i) / 2.0;

    private static (Vec3, double)[] Product(Func<int, (double At, double Weight)[]> rule) =>
        [.. from z in rule(2) from y in rule(1) from x in rule(0)
            select (new Vec3(x.At, y.At, z.At), x.Weight * y.Weight * z.Weight)];
}
