using System.Numerics;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// Cholesky's factors of block tridiagonal matrices, one in each SIMD lane. Each place on a line has the square block with the
/// place before it, by rows, and then the lower triangle of its own block. The factor's diagonal is stored as its inverse.
/// </summary>
internal static unsafe class LineFactors
{
    [MethodImpl(Inline)]
    public static int BlockSize(int size) => Own(size, size, 0);

    /// <summary>Where an entry of a place's own block lies.</summary>
    [MethodImpl(Inline)]
    public static int Own(int size, int row, int column) => size * size + row * (row + 1) / 2 + column;

    /// <summary>In place. An unknown with a diagonal entry of zero is held at zero.</summary>
    /// <param name="stiffening">The share of each diagonal entry that is added to it.</param>
    public static void Factor(Vector<float>* block, int length, int size, float stiffening)
    {
        for (int place = 0; place < length; place++, block += BlockSize(size))
        {
            Vector<float>* before = block - BlockSize(size);
            for (int i = 0; i < size; i++)
            {
                Vector<float>* coupling = block + size * i, own = block + Own(size, i, 0);
                for (int j = 0; j < size && place > 0; j++)
                {
                    Vector<float>* other = before + Own(size, j, 0);
                    coupling[j] = (coupling[j] - Dot(coupling, other, j)) * other[j];
                }

                for (int j = 0; j < i; j++)
                {
                    Vector<float>* other = block + Own(size, j, 0);
                    own[j] = (own[j] - Dot(coupling, block + size * j, size) - Dot(own, other, j)) * other[j];
                }

                Vector<float> added = stiffening * own[i];
                Vector<float> pivot = added + Vector.Max(own[i] - Dot(coupling, coupling, size) - Dot(own, own, i), default);
                Vector<float> isAbsent = Vector.LessThanOrEqual<float>(added, default);
                own[i] = Vector.AndNot(Vector<float>.One / Vector.SquareRoot(pivot), isAbsent);
            }
        }
    }

    /// <summary>x ← D⁻¹x, for blocks of size 3 or 6.</summary>
    public static void Solve(Vector<float>* blocks, int length, int size, Vector<float>* x)
    {
        if (size == 3)
        {
            SolveThrees(blocks, length, x);
        }
        else
        {
            SolveSixes(blocks, length, x);
        }
    }

    private static Vector<float> Dot(Vector<float>* a, Vector<float>* b, int count)
    {
        Vector<float> sum = default;
        for (int n = 0; n < count; n++)
        {
            sum += a[n] * b[n];
        }

        return sum;
    }

    [MethodImpl(Inline)]
    private static Vector<float> Sum(Vector<float>* k, int step, Vector<float> a, Vector<float> b, Vector<float> c) =>
        k[0] * a + k[step] * b + k[2 * step] * c;

    private static void SolveThrees(Vector<float>* k, int length, Vector<float>* x)
    {
        Vector<float> a = default, b = default, c = default;
        for (int place = 0; place < length; place++, k += BlockSize(3), x += 3)
        {
            Vector<float> p = x[0] - Sum(k, 1, a, b, c), q = x[1] - Sum(k + 3, 1, a, b, c), r = x[2] - Sum(k + 6, 1, a, b, c);
            x[0] = a = p * k[9];
            x[1] = b = (q - k[10] * a) * k[11];
            x[2] = c = (r - k[12] * a - k[13] * b) * k[14];
        }

        Vector<float> onA = default, onB = default, onC = default;
        for (int place = 0; place < length; place++)
        {
            k -= BlockSize(3);
            x -= 3;
            x[2] = c = (x[2] - onC) * k[14];
            x[1] = b = (x[1] - onB - k[13] * c) * k[11];
            x[0] = a = (x[0] - onA - k[12] * c - k[10] * b) * k[9];
            onA = Sum(k, 3, a, b, c);
            onB = Sum(k + 1, 3, a, b, c);
            onC = Sum(k + 2, 3, a, b, c);
        }
    }

    private static void SolveSixes(Vector<float>* k, int length, Vector<float>* x)
    {
        Vector<float> a = default, b = default, c = default, d = default, e = default, f = default;
        for (int place = 0; place < length; place++, k += BlockSize(6), x += 6)
        {
            for (int i = 0; i < 6; i++)
            {
                x[i] -= Sum(k + 6 * i, 1, a, b, c) + Sum(k + 6 * i + 3, 1, d, e, f);
            }

            x[0] = a = x[0] * k[36];
            x[1] = b = (x[1] - k[37] * a) * k[38];
            x[2] = c = (x[2] - k[39] * a - k[40] * b) * k[41];
            x[3] = d = (x[3] - Sum(k + 42, 1, a, b, c)) * k[45];
            x[4] = e = (x[4] - Sum(k + 46, 1, a, b, c) - k[49] * d) * k[50];
            x[5] = f = (x[5] - Sum(k + 51, 1, a, b, c) - k[54] * d - k[55] * e) * k[56];
        }

        for (int place = length - 1; place >= 0; place--)
        {
            k -= BlockSize(6);
            x -= 6;
            x[5] = f = x[5] * k[56];
            x[4] = e = (x[4] - k[55] * f) * k[50];
            x[3] = d = (x[3] - k[54] * f - k[49] * e) * k[45];
            x[2] = c = (x[2] - k[53] * f - k[48] * e - k[44] * d) * k[41];
            x[1] = b = (x[1] - k[52] * f - k[47] * e - k[43] * d - k[40] * c) * k[38];
            x[0] = a = (x[0] - k[51] * f - k[46] * e - k[42] * d - k[39] * c - k[37] * b) * k[36];
            for (int i = 0; i < 6 && place > 0; i++)
            {
                x[i - 6] -= Sum(k + i, 6, a, b, c) + Sum(k + 18 + i, 6, d, e, f);
            }
        }
    }
}
