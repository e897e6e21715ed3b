using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Solvers;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>
/// A sparse symmetric matrix of 7×7 blocks, and then its factors Uᵀ D U. It is positive semi-definite in each node's six motions
/// and negative definite in its seventh unknown, so any order of pivots serves. An unknown whose pivot vanishes is held at zero.
/// </summary>
internal sealed unsafe class BlockFactors
{
    public const int Unknowns = 7;

    /// <summary>The doubles of a block's row, and of a node in a vector. The last is zero.</summary>
    public const int Width = 8;

    private const int BlockSize = Unknowns * Width;

    // A pivot has vanished if it is below this share of its diagonal entry, plus the rounding of the terms that made it.
    private const double LostPivot = 1e-13;
    private const double Rounding = 1e-14;

    private readonly int[][] _later;

    // By place: its diagonal block, followed by its blocks with the later places.
    private readonly double** _rows;
    private readonly double* _pivots;
    private readonly double* _inversePivots;

    /// <summary>A matrix of zeros, whose nodes are known by their places in the order.</summary>
    public BlockFactors(EliminationOrder order, Arena arena)
    {
        _later = order.Columns;
        _rows = (double**)arena.Take<nint>(_later.Length + 1);
        _pivots = arena.Take<double>(Width * (_later.Length + 1L));
        _inversePivots = arena.Take<double>(Width * (_later.Length + 1L));
        _rows[0] = arena.Take<double>(BlockSize * (order.Entries + 1));
        for (int place = 0; place < _later.Length; place++)
        {
            _rows[place + 1] = _rows[place] + BlockSize * (_later[place].Length + 1L);
        }
    }

    /// <summary>The block of two joined places, by rows. The first must not be the later one.</summary>
    public double* Block(int first, int second) =>
        _rows[first] + (first == second ? 0 : BlockSize * (Array.BinarySearch(_later[first], second) + 1L));

    /// <summary>Replaces the matrix by its factors.</summary>
    public void Factor()
    {
        using var scratch = new Arena();
        double* diagonal = scratch.Take<double>(Width * (_later.Length + 1L));
        double* probes = scratch.Take<double>(BlockSize * (_later.Length + 1L));
        for (int place = 0; place < _later.Length; place++)
        {
            for (int i = 0; i < Rigid.Motions; i++)
            {
                diagonal[Width * place + i] = _rows[place][(Width + 1) * i];
                double size = Math.Sqrt(3 * Math.Max(0, diagonal[Width * place + i]) / Width);
                for (long n = (long)BlockSize * place + Width * i, end = n + Width; n < end; n++)
                {
                    probes[n] = size * Lanczos.Noise(n);
                }
            }
        }

        for (int place = 0; place < _later.Length; place++)
        {
            FactorRow(place, diagonal + Width * place, probes + (long)BlockSize * place);
            UpdateLaterRows(place, probes);
        }
    }

    /// <summary>x ← A⁻¹x.</summary>
    public void Solve(double* x)
    {
        for (int place = 0; place < _later.Length; place++)
        {
            double* own = x + Width * place, block = _rows[place];
            for (int i = 0; i < Unknowns; i++)
            {
                for (int j = i + 1; j < Unknowns; j++)
                {
                    own[j] -= block[Width * i + j] * own[i];
                }
            }

            foreach (int later in _later[place])
            {
                block += BlockSize;
                SubtractRows(x + Width * later, own, 1, block);
            }
        }

        for (int place = _later.Length - 1; place >= 0; place--)
        {
            SubstituteBack(place, x);
        }
    }

    [MethodImpl(Inline)]
    private static Vector256<double> MulAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Fma.IsSupported ? Fma.MultiplyAdd(a, b, c) : a * b + c;

    // target ← target − Σ weights[k·step] · (row k of the block).
    [MethodImpl(Inline)]
    private static void SubtractRows(double* target, double* weights, int step, double* block)
    {
        var rows = (Vector256<double>*)block;
        Vector256<double> a = Vector256.Create(weights[0]), b = Vector256.Create(weights[step]);
        Vector256<double> c = Vector256.Create(weights[2 * step]), d = Vector256.Create(weights[3 * step]);
        Vector256<double> e = Vector256.Create(weights[4 * step]), f = Vector256.Create(weights[5 * step]);
        Vector256<double> g = Vector256.Create(weights[6 * step]);
        ((Vector256<double>*)target)[0] -= MulAdd(a, rows[0], MulAdd(b, rows[2], MulAdd(c, rows[4], d * rows[6])))
            + MulAdd(e, rows[8], MulAdd(f, rows[10], g * rows[12]));
        ((Vector256<double>*)target)[1] -= MulAdd(a, rows[1], MulAdd(b, rows[3], MulAdd(c, rows[5], d * rows[7])))
            + MulAdd(e, rows[9], MulAdd(f, rows[11], g * rows[13]));
    }

    // target ← target − leftᵀ right.
    private static void SubtractProduct(double* target, double* left, double* right)
    {
        for (int i = 0; i < Unknowns; i++)
        {
            SubtractRows(target + Width * i, left + i, Width, right);
        }
    }

    [MethodImpl(Inline)]
    private static void SubtractMultiple(double* target, double factor, double* source)
    {
        ((Vector256<double>*)target)[0] -= factor * ((Vector256<double>*)source)[0];
        ((Vector256<double>*)target)[1] -= factor * ((Vector256<double>*)source)[1];
    }

    [MethodImpl(Inline)]
    private static void Scale(double* target, double factor, double* source)
    {
        ((Vector256<double>*)target)[0] = factor * ((Vector256<double>*)source)[0];
        ((Vector256<double>*)target)[1] = factor * ((Vector256<double>*)source)[1];
    }

    // A pivot is the energy of a column v of U⁻¹, and holds the rounding of Σ v² diag A. The probes are noise of the size of
    // (diag A)^½ under forward substitution, so the sum of their squares estimates that.
    private void FactorRow(int place, double* diagonal, double* probes)
    {
        double* first = _rows[place], end = _rows[place + 1];
        for (int i = 0; i < Unknowns; i++)
        {
            double diagonalEnergy = 0;
            for (int n = Width * i; n < Width * (i + 1); n++)
            {
                diagonalEnergy += probes[n] * probes[n];
            }

            double pivot = first[(Width + 1) * i];
            bool isKept = i < Rigid.Motions ? pivot > LostPivot * diagonal[i] + Rounding * diagonalEnergy : pivot < 0;
            double inverse = isKept ? 1 / pivot : 0;
            _pivots[Width * place + i] = pivot;
            _inversePivots[Width * place + i] = inverse;
            for (int j = i + 1; j < Unknowns; j++)
            {
                double factor = inverse * first[Width * i + j];
                SubtractMultiple(probes + Width * j, factor, probes + Width * i);
                for (double* block = first; block < end; block += BlockSize)
                {
                    SubtractMultiple(block + Width * j, factor, block + Width * i);
                }
            }

            for (double* row = first + Width * i; row < end; row += BlockSize)
            {
                Scale(row, inverse, row);
            }
        }
    }

    // A_ab ← A_ab − U_aᵀ D U_b, for the places a ≤ b that this one is joined to.
    private void UpdateLaterRows(int place, double* probes)
    {
        int[] later = _later[place];
        double* scaled = stackalloc double[BlockSize];
        for (int a = 0; a < later.Length; a++)
        {
            double* left = _rows[place] + BlockSize * (a + 1L);
            SubtractProduct(probes + (long)BlockSize * later[a], left, probes + (long)BlockSize * place);
            for (int i = 0; i < Unknowns; i++)
            {
                Scale(scaled + Width * i, _pivots[Width * place + i], left + Width * i);
            }

            double* target = _rows[later[a]];
            int[] targets = _later[later[a]];
            SubtractProduct(target, scaled, left);
            for (int b = a + 1, n = 0; b < later.Length; b++)
            {
                while (targets[n] != later[b])
                {
                    n++;
                }

                SubtractProduct(target + BlockSize * (n + 1L), scaled, _rows[place] + BlockSize * (b + 1L));
            }
        }
    }

    private void SubstituteBack(int place, double* x)
    {
        Vector256<double> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default;
        var rows = (Vector256<double>*)_rows[place];
        foreach (int later in _later[place])
        {
            rows += 2 * Unknowns;
            Vector256<double> low = Vector256.Load(x + Width * later), high = Vector256.Load(x + Width * later + Width / 2);
            s0 = MulAdd(rows[0], low, MulAdd(rows[1], high, s0));
            s1 = MulAdd(rows[2], low, MulAdd(rows[3], high, s1));
            s2 = MulAdd(rows[4], low, MulAdd(rows[5], high, s2));
            s3 = MulAdd(rows[6], low, MulAdd(rows[7], high, s3));
            s4 = MulAdd(rows[8], low, MulAdd(rows[9], high, s4));
            s5 = MulAdd(rows[10], low, MulAdd(rows[11], high, s5));
            s6 = MulAdd(rows[12], low, MulAdd(rows[13], high, s6));
        }

        ReadOnlySpan<Vector256<double>> sums = [s0, s1, s2, s3, s4, s5, s6];
        double* own = x + Width * place;
        for (int i = Unknowns - 1; i >= 0; i--)
        {
            double value = _inversePivots[Width * place + i] * own[i] - Vector256.Sum(sums[i]);
            for (int j = i + 1; j < Unknowns; j++)
            {
                value -= _rows[place][Width * i + j] * own[j];
            }

            own[i] = value;
        }
    }
}
