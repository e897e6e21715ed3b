using System.Numerics;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// D⁻¹ for the finest level's smoother, where D is the block diagonal of the cells' spring network. MSMFE-0 needs whole
/// blocks [A B; Bᵀ C]: a cell that hangs by one stiff face swings about it, which no diagonal sees. They are stored as A⁻¹,
/// L = A⁻¹B and (C − BᵀL)⁻¹, a SIMD vector of cells at a time, and equal ones are shared.
/// </summary>
internal readonly unsafe struct CellBlocks : IBlockDiagonal
{
    // A cell's sums over its faces: the diagonal of A at 0 to 2, B by rows without its zero diagonal at 3 to 8, and the
    // diagonal of C at 9 to 11.
    private const int SumsWithRotations = 12;

    // A factored block: A⁻¹ at 0 to 2, L by rows without its zero diagonal at 3 to 8, xx, yy, zz, yz, xz, xy of (C − BᵀL)⁻¹ at
    // 9 to 14, and 1/diag C at 15 to 17.
    private const int WholeBlock = 18;
    private const int RotationDiagonalAt = 15;
    private const int MostShared = 1 << 11;

    // A sweep asks for its entries this many early. It has more streams than the hardware follows.
    private const int Lead = 128;

    private readonly Vector<float>** _blocks;
    private readonly SurfacePairs.Pair[] _surfacePairs;
    private readonly long _stride;
    private readonly bool _withRotations;

    public CellBlocks(MixedBody body, CellNetwork network, Arena arena)
    {
        _stride = CellVector<float>.StrideFor(body.Cells);
        _withRotations = body.Method.HasCellRotations;
        _surfacePairs = SurfacePairs.Find(body, _stride, share: 1);
        int size = _withRotations ? WholeBlock : 3;
        using var scratch = new Arena();
        var sums = new FaceSums(network, body.Block.Strides.Z, body.Tuning.NormalStiffening, scratch);
        FaceSums.Block* cells = scratch.TakeUnset<FaceSums.Block>(Vector<float>.Count);
        FaceSums.Block* earlier = scratch.TakeUnset<FaceSums.Block>(Vector<float>.Count);
        int bytes = Vector<float>.Count * sizeof(FaceSums.Block);
        float hingeStiffening = body.Tuning.HingeStiffening;
        using var known = new Interner(size * sizeof(Vector<float>), MostShared);
        _blocks = (Vector<float>**)arena.TakeUnset<nint>(_stride / Vector<float>.Count);
        Vector<float>* next = arena.TakeUnset<Vector<float>>(_stride / Vector<float>.Count * size);
        for (long first = 0; first < _stride; first += Vector<float>.Count)
        {
            sums.Next(cells);
            if (first > 0 && new Span<byte>(cells, bytes).SequenceEqual(new Span<byte>(earlier, bytes)))
            {
                _blocks[first / Vector<float>.Count] = _blocks[first / Vector<float>.Count - 1];
                continue;
            }

            Buffer.MemoryCopy(cells, earlier, bytes, bytes);
            Factor(cells, hingeStiffening, next);
            ref nint shared = ref known[next];
            if (shared == 0)
            {
                shared = (nint)next;
                next += size;
            }

            _blocks[first / Vector<float>.Count] = (Vector<float>*)shared;
        }
    }

    /// <summary>One over an element of D's diagonal; zero on ghosts.</summary>
    [MethodImpl(Inline)]
    public float InverseDiagonal(int component, long entry)
    {
        Vector<float>* block = _blocks[(ulong)entry / (uint)Vector<float>.Count];
        var lanes = (float*)(block + (component < 3 ? component : RotationDiagonalAt - 3 + component));
        return lanes[entry & (Vector<float>.Count - 1)];
    }

    // It runs against the operator's direction, so that each begins with what the other has left in the cache.
    public void Sweep<TSweep>(TSweep sweep)
        where TSweep : struct, ISweep
    {
        long stride = _stride;
        Vector<float>** blocks = _blocks + stride / Vector<float>.Count;
        for (long n = stride - Vector<float>.Count; n >= 0; n -= Vector<float>.Count)
        {
            Vector<float>* k = *--blocks;
            PrefetchThree(sweep, n - Lead, stride);
            Vector<float> fx = sweep.Read(n), fy = sweep.Read(n + stride), fz = sweep.Read(n + 2 * stride);
            Vector<float> ux = k[0] * fx, uy = k[1] * fy, uz = k[2] * fz;
            if (_withRotations)
            {
                PrefetchThree(sweep, n - Lead + 3 * stride, stride);
                Vector<float> mx = sweep.Read(n + 3 * stride) - k[5] * fy - k[7] * fz;
                Vector<float> my = sweep.Read(n + 4 * stride) - k[3] * fx - k[8] * fz;
                Vector<float> mz = sweep.Read(n + 5 * stride) - k[4] * fx - k[6] * fy;
                Vector<float> wx = k[9] * mx + k[14] * my + k[13] * mz;
                Vector<float> wy = k[14] * mx + k[10] * my + k[12] * mz;
                Vector<float> wz = k[13] * mx + k[12] * my + k[11] * mz;
                sweep.Take(n + 3 * stride, wx);
                sweep.Take(n + 4 * stride, wy);
                sweep.Take(n + 5 * stride, wz);
                ux = ux - k[3] * wy - k[4] * wz;
                uy = uy - k[5] * wx - k[6] * wz;
                uz = uz - k[7] * wx - k[8] * wy;
            }

            sweep.Take(n, ux);
            sweep.Take(n + stride, uy);
            sweep.Take(n + 2 * stride, uz);
        }

        SurfacePairs.Turn(_surfacePairs, sweep);
    }

    [MethodImpl(Inline)]
    private static void PrefetchThree<TSweep>(TSweep sweep, long index, long stride)
        where TSweep : struct, ISweep
    {
        sweep.Prefetch(index);
        sweep.Prefetch(index + stride);
        sweep.Prefetch(index + 2 * stride);
    }

    [MethodImpl(Inline)]
    private static Vector<float> Inverse(Vector<float> value) =>
        Vector.AndNot(Vector<float>.One / value, Vector.LessThanOrEqual<float>(value, default));

    private void Factor(FaceSums.Block* cells, float hingeStiffening, Vector<float>* k)
    {
        // Where each of a cell's sums lies among the floats of its block.
        ReadOnlySpan<byte> places = [0, 1, 2, 4, 8, 9, 5, 6, 10, 12, 13, 14];
        Vector<float>* s = stackalloc Vector<float>[SumsWithRotations];
        for (int c = 0; c < (_withRotations ? SumsWithRotations : 3); c++)
        {
            float* lanes = (float*)(s + c);
            for (int lane = 0, place = places[c]; lane < Vector<float>.Count; lane++)
            {
                lanes[lane] = ((float*)(cells + lane))[place];
            }
        }

        for (int c = 0; c < 3; c++)
        {
            k[c] = Inverse(s[c]);
        }

        if (!_withRotations)
        {
            return;
        }

        for (int c = 0; c < 3; c++)
        {
            k[RotationDiagonalAt + c] = Inverse(s[9 + c]);
        }

        for (int c = 3; c < 9; c++)
        {
            k[c] = k[(c - 3) / 2] * s[c];
        }

        // The Schur complement, scaled to the unit diagonal of C. Stiffening that keeps a hinge from making it singular.
        Vector<float> scaleX = Vector.SquareRoot(Inverse(s[9])), scaleY = Vector.SquareRoot(Inverse(s[10]));
        Vector<float> scaleZ = Vector.SquareRoot(Inverse(s[11]));
        Vector<float> one = new(hingeStiffening);
        Vector<float> xx = one - (k[5] * s[5] + k[7] * s[7]) * scaleX * scaleX, yz = -k[3] * s[4] * scaleY * scaleZ;
        Vector<float> yy = one - (k[3] * s[3] + k[8] * s[8]) * scaleY * scaleY, xz = -k[5] * s[6] * scaleX * scaleZ;
        Vector<float> zz = one - (k[4] * s[4] + k[6] * s[6]) * scaleZ * scaleZ, xy = -k[7] * s[8] * scaleX * scaleY;
        Vector<float> minorX = yy * zz - yz * yz, minorXY = yz * xz - xy * zz, minorXZ = xy * yz - yy * xz;
        Vector<float> inverse = Inverse(xx * minorX + xy * minorXY + xz * minorXZ);
        k[9] = minorX * inverse * scaleX * scaleX;
        k[10] = (xx * zz - xz * xz) * inverse * scaleY * scaleY;
        k[11] = (xx * yy - xy * xy) * inverse * scaleZ * scaleZ;
        k[12] = (xy * xz - xx * yz) * inverse * scaleY * scaleZ;
        k[13] = minorXZ * inverse * scaleX * scaleZ;
        k[14] = minorXY * inverse * scaleX * scaleY;
    }
}
