using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>A stress, or a strain with tensor components.</summary>
/// <param name="Normal">xx, yy, zz.</param>
/// <param name="Shear">xy, yz, xz.</param>
internal readonly record struct SymmetricTensor(Vec3 Normal, Vec3 Shear)
{
    public double Mean
    {
        [MethodImpl(Inline)]
        get => (Normal.X + Normal.Y + Normal.Z) / 3;
    }

    public double VonMises
    {
        [MethodImpl(Inline)]
        get
        {
            Vec3 differences = Normal - new Vec3(Normal.Y, Normal.Z, Normal.X);
            return Math.Sqrt(0.5 * differences.Dot(differences) + 3 * Shear.Dot(Shear));
        }
    }

    [MethodImpl(Inline)]
    public static SymmetricTensor operator +(SymmetricTensor a, SymmetricTensor b) => new(a.Normal + b.Normal, a.Shear + b.Shear);

    [MethodImpl(Inline)]
    public static SymmetricTensor operator -(SymmetricTensor a, SymmetricTensor b) => new(a.Normal - b.Normal, a.Shear - b.Shear);

    [MethodImpl(Inline)]
    public static SymmetricTensor operator *(double s, SymmetricTensor a) => new(s * a.Normal, s * a.Shear);

    [MethodImpl(Inline)]
    public static SymmetricTensor At(CellVector<double> field, int entry) => new(field.VectorAt(entry), field.VectorAt(entry, 3));

    public static SymmetricTensor Read(ReadOnlySpan<double> values) =>
        new(new Vec3(values[0], values[1], values[2]), new Vec3(values[3], values[4], values[5]));

    [MethodImpl(Inline)]
    public Vec3 Column(int d) =>
        d == 0 ? new(Normal.X, Shear.X, Shear.Z) : d == 1 ? new(Shear.X, Normal.Y, Shear.Y) : new(Shear.Z, Shear.Y, Normal.Z);

    [MethodImpl(Inline)]
    public Vec3 Times(Vec3 v) => new(Column(0).Dot(v), Column(1).Dot(v), Column(2).Dot(v));

    public double[] ToArray() => [Normal.X, Normal.Y, Normal.Z, Shear.X, Shear.Y, Shear.Z];

    /// <summary>The eigenvalues, greatest first.</summary>
    public Vec3 Principal()
    {
        double mean = Mean;
        double radius = 2.0 / 3 * VonMises;
        var middle = new Vec3(mean, mean, mean);
        if (radius == 0)
        {
            return middle;
        }

        // The deviator s, so scaled, has the eigenvalues cos(θ + 2πn/3). Then s² − I/2 is ½ cos 3θ s plus a rest of the norm
        // √(3/8) sin 3θ. Taking the sine from that rest, and not from the cosine, keeps all digits where two eigenvalues meet.
        SymmetricTensor s = 1 / radius * new SymmetricTensor(Normal - middle, Shear);
        Vec3 x = s.Column(0);
        Vec3 y = s.Column(1);
        Vec3 z = s.Column(2);
        var square = new SymmetricTensor(
            new Vec3(x.Dot(x) - 0.5, y.Dot(y) - 0.5, z.Dot(z) - 0.5), new Vec3(x.Dot(y), y.Dot(z), x.Dot(z)));
        double cosine = 4.0 / 3 * square.Dot(s);
        SymmetricTensor rest = square - cosine / 2 * s;
        (double sin, double cos) = Math.SinCos(Math.Atan2(Math.Sqrt(8.0 / 3 * rest.Dot(rest)), cosine) / 3);
        double spread = Math.Sqrt(0.75) * sin;
        return middle + radius * new Vec3(cos, Math.Min(cos, spread - cos / 2), -spread - cos / 2);
    }

    [MethodImpl(Inline)]
    public double Dot(SymmetricTensor other) => Normal.Dot(other.Normal) + 2 * Shear.Dot(other.Shear);
}
