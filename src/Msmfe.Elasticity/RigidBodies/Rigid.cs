using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>The algebra of one rigid body in one SIMD vector: (u, ω, 0, 0), or (force, moment, 0, 0).</summary>
internal static unsafe class Rigid
{
    /// <summary>Three translations and three rotations.</summary>
    public const int Motions = 6;

    /// <summary>The floats of a packed symmetric 6×6 matrix. Two more must be readable after them.</summary>
    public const int MatrixSize = 24;

    /// <summary>A coefficient whose square is below this share of the product of two diagonal ones is only rounding.</summary>
    public const double SquaredRounding = 1e-18;

    /// <summary>The motion at the end of an arm (x, y, z, 0): (u + ω × arm, ω).</summary>
    [MethodImpl(Inline)]
    public static Vector256<float> MoveMotion(Vector256<float> motion, Vector256<float> arm)
    {
        Vector256<float> next = Vector256.Shuffle(motion, Vector256.Create(4, 5, 3, 6, 6, 6, 6, 6));
        Vector256<float> previous = Vector256.Shuffle(motion, Vector256.Create(5, 3, 4, 6, 6, 6, 6, 6));
        return MulAdd(next, Previous(arm), motion) - previous * Next(arm);
    }

    /// <summary>The transpose of <see cref="MoveMotion"/>: (force, moment + arm × force).</summary>
    [MethodImpl(Inline)]
    public static Vector256<float> MoveForce(Vector256<float> force, Vector256<float> arm)
    {
        Vector256<float> turned = arm * Next(force) - Next(arm) * force;
        return force + Vector256.Shuffle(turned, Vector256.Create(3, 3, 3, 1, 2, 0, 3, 3));
    }

    /// <summary>Stores the cyclic diagonals 0 to 3, and drops what is only rounding, so that equal springs stay equal.</summary>
    public static void Pack(ReadOnlySpan<double> matrix, float* packed)
    {
        for (int row = 0; row < 6; row++)
        {
            for (int diagonal = 0; diagonal < 4; diagonal++)
            {
                int column = row + diagonal < 6 ? row + diagonal : row + diagonal - 6;
                double value = matrix[6 * row + column];
                bool isRounding = value * value <= SquaredRounding * matrix[7 * row] * matrix[7 * column];
                packed[6 * diagonal + row] = isRounding ? 0 : (float)value;
            }
        }
    }

    [MethodImpl(Inline)]
    public static Vector256<float> Multiply(float* packed, Vector256<float> x)
    {
        Vector256<float> first = Vector256.Load(packed + 6), second = Vector256.Load(packed + 12);
        Vector256<float> one = Vector256.Shuffle(first * x, Vector256.Create(5, 0, 1, 2, 3, 4, 6, 7));
        Vector256<float> two = Vector256.Shuffle(second * x, Vector256.Create(4, 5, 0, 1, 2, 3, 6, 7));
        Vector256<float> sum = Vector256.Load(packed) * x;
        sum = MulAdd(Vector256.Load(packed + 18), Vector256.Shuffle(x, Vector256.Create(3, 4, 5, 0, 1, 2, 6, 7)), sum);
        sum = MulAdd(first, Vector256.Shuffle(x, Vector256.Create(1, 2, 3, 4, 5, 0, 6, 7)), sum);
        return MulAdd(second, Vector256.Shuffle(x, Vector256.Create(2, 3, 4, 5, 0, 1, 6, 7)), one + two) + sum;
    }

    [MethodImpl(Inline)]
    public static Vector256<float> MulAdd(Vector256<float> a, Vector256<float> b, Vector256<float> c) =>
        Fma.IsSupported ? Fma.MultiplyAdd(a, b, c) : a * b + c;

    // The first three lanes, turned cyclically. The others all take lane 3.
    [MethodImpl(Inline)]
    private static Vector256<float> Next(Vector256<float> v) => Vector256.Shuffle(v, Vector256.Create(1, 2, 0, 3, 3, 3, 3, 3));

    [MethodImpl(Inline)]
    private static Vector256<float> Previous(Vector256<float> v) =>
        Vector256.Shuffle(v, Vector256.Create(2, 0, 1, 3, 3, 3, 3, 3));
}
