using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>Eight vectors in space, one in each lane.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Vec3Wide(Vector256<float> x, Vector256<float> y, Vector256<float> z)
{
    public readonly Vector256<float> X = x;
    public readonly Vector256<float> Y = y;
    public readonly Vector256<float> Z = z;

    [MethodImpl(Inline)]
    public static Vec3Wide operator +(Vec3Wide a, Vec3Wide b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Inline)]
    public static Vec3Wide operator -(Vec3Wide a, Vec3Wide b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(Inline)]
    public static Vector256<float> Sum(
        Vector256<float> a, Vector256<float> x, Vector256<float> b, Vector256<float> y, Vector256<float> c, Vector256<float> z) =>
        Rigid.MulAdd(a, x, Rigid.MulAdd(b, y, c * z));

    [MethodImpl(Inline)]
    public Vec3Wide Cross(Vec3Wide b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    [MethodImpl(Inline)]
    public Vector256<float> Dot(Vec3Wide b) => Sum(X, b.X, Y, b.Y, Z, b.Z);
}

/// <summary>Transposes between eight nodes, each a vector as in <see cref="Rigid"/>, and one vector for each component.</summary>
internal static unsafe class EightBodies
{
    /// <param name="nodes">Eight indices.</param>
    [MethodImpl(Inline)]
    public static void Gather(Vector256<float>* values, int* nodes, out Vec3Wide translation, out Vec3Wide rotation)
    {
        Pair(values + nodes[0], values + nodes[4], out Vector256<float> a0, out Vector256<float> b0);
        Pair(values + nodes[1], values + nodes[5], out Vector256<float> a1, out Vector256<float> b1);
        Pair(values + nodes[2], values + nodes[6], out Vector256<float> a2, out Vector256<float> b2);
        Pair(values + nodes[3], values + nodes[7], out Vector256<float> a3, out Vector256<float> b3);
        Transpose(ref a0, ref a1, ref a2, ref a3);
        Transpose(ref b0, ref b1, ref b2, ref b3);
        translation = new Vec3Wide(a0, a1, a2);
        rotation = new Vec3Wide(a3, b0, b1);
    }

    /// <summary>Eight rows of four numbers, as the vectors of their first three and their fourth ones.</summary>
    [MethodImpl(Inline)]
    public static Vec3Wide Split(Vector128<float>* rows, out Vector256<float> fourth)
    {
        Vector256<float> x = Vector256.Create(rows[0], rows[4]), y = Vector256.Create(rows[1], rows[5]);
        Vector256<float> z = Vector256.Create(rows[2], rows[6]);
        fourth = Vector256.Create(rows[3], rows[7]);
        Transpose(ref x, ref y, ref z, ref fourth);
        return new Vec3Wide(x, y, z);
    }

    /// <summary>Adds a force, a moment and a seventh number to each of eight nodes, which need not be distinct.</summary>
    [MethodImpl(Inline)]
    public static void Add(Vector256<float>* sums, int* nodes, Vec3Wide force, Vec3Wide moment, Vector256<float> seventh)
    {
        Vector256<float> a0 = force.X, a1 = force.Y, a2 = force.Z, a3 = moment.X;
        Vector256<float> b0 = moment.Y, b1 = moment.Z, b2 = seventh, b3 = default;
        Transpose(ref a0, ref a1, ref a2, ref a3);
        Transpose(ref b0, ref b1, ref b2, ref b3);
        AddPair(sums + nodes[0], sums + nodes[4], a0, b0);
        AddPair(sums + nodes[1], sums + nodes[5], a1, b1);
        AddPair(sums + nodes[2], sums + nodes[6], a2, b2);
        AddPair(sums + nodes[3], sums + nodes[7], a3, b3);
    }

    [MethodImpl(Inline)]
    private static void Pair(
        Vector256<float>* first, Vector256<float>* second, out Vector256<float> lower, out Vector256<float> upper)
    {
        lower = Vector256.Create(*(Vector128<float>*)first, *(Vector128<float>*)second);
        upper = Vector256.Create(((Vector128<float>*)first)[1], ((Vector128<float>*)second)[1]);
    }

    [MethodImpl(Inline)]
    private static void AddPair(Vector256<float>* first, Vector256<float>* second, Vector256<float> lower, Vector256<float> upper)
    {
        *first += lower.WithUpper(upper.GetLower());
        *second += Avx.IsSupported ? Avx.Permute2x128(lower, upper, 0x31) : upper.WithLower(lower.GetUpper());
    }

    // Of the two 4×4 matrices in the halves.
    [MethodImpl(Inline)]
    private static void Transpose(ref Vector256<float> a, ref Vector256<float> b, ref Vector256<float> c, ref Vector256<float> d)
    {
        Vector256<float> lowEven = ZipLow(a, c), lowOdd = ZipLow(b, d), highEven = ZipHigh(a, c), highOdd = ZipHigh(b, d);
        a = ZipLow(lowEven, lowOdd);
        b = ZipHigh(lowEven, lowOdd);
        c = ZipLow(highEven, highOdd);
        d = ZipHigh(highEven, highOdd);
    }

    [MethodImpl(Inline)]
    private static Vector256<float> ZipLow(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.UnpackLow(a, b) : Vector256.Create(a[0], b[0], a[1], b[1], a[4], b[4], a[5], b[5]);

    [MethodImpl(Inline)]
    private static Vector256<float> ZipHigh(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.UnpackHigh(a, b) : Vector256.Create(a[2], b[2], a[3], b[3], a[6], b[6], a[7], b[7]);
}
