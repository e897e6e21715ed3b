using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>All the cells that touch this rank's nodes, in batches of one precision.</summary>
internal sealed unsafe class ElementBatches<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes>
    where T : unmanaged, INumberBase<T>
{
    // Shared data that are more varied than this would not stay in the cache.
    private const int MostShared = 1 << 12;

    private readonly Stiffnesses _stiffnesses;
    private readonly Arena _arena;

    public ElementBatches(Body body, NodeNumbering nodes, Stiffnesses stiffnesses, Arena arena)
    {
        _stiffnesses = stiffnesses;
        _arena = arena;
        using var permutations = new Interner(8 * TLanes.Count, MostShared);
        using var coefficients = new Interner(sizeof(Lane) * TLanes.Count, MostShared);
        byte* offsets = stackalloc byte[8 * TLanes.Count];
        Lane* lanes = stackalloc Lane[TLanes.Count];
        int* corners = stackalloc int[8];

        // Memory that is never touched costs nothing, so there is room for a batch for every cell.
        First = arena.TakeUnset<ElementBatch>(body.Cells.Count);
        int count = 0;
        ElementBatch batch = default;
        foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(nodes.TouchingCells))
        {
            bool fits = batch.Cells > 0 && entry == batch.FirstCell + batch.Cells;
            for (int c = 0; c < 8; c++)
            {
                corners[c] = nodes.NodeOf(place, c);
                fits &= corners[c] - batch.FirstNodes[c] < TLanes.Count;
            }

            if (!fits)
            {
                Close(ref batch);
                batch = new ElementBatch { FirstCell = entry };
                for (int c = 0; c < 8; c++)
                {
                    batch.FirstNodes[c] = corners[c];
                }
            }

            for (int c = 0; c < 8; c++)
            {
                offsets[8 * batch.Cells + c] = (byte)(corners[c] - batch.FirstNodes[c]);
            }

            CellSizes sizes = body.Sizes;
            var halfWidths = new Vec3(sizes.HalfWidth(0, cell.X), sizes.HalfWidth(1, cell.Y), sizes.HalfWidth(2, cell.Z));
            lanes[batch.Cells++] = new Lane(halfWidths, body.Materials.KindAt[place]);
        }

        Close(ref batch);
        End = First + count;

        void Close(ref ElementBatch full)
        {
            if (full.Cells == 0)
            {
                return;
            }

            new Span<byte>(offsets, 8 * TLanes.Count)[(8 * full.Cells)..].Fill((byte)TLanes.Count);
            new Span<Lane>(lanes, TLanes.Count)[full.Cells..].Clear();
            if (body.Materials.HasAnisotropicCells)
            {
                for (int lane = 0; lane < full.Cells; lane++)
                {
                    full.IsAnisotropic |= !stiffnesses.IsIsotropic((int)lanes[lane].Kind);
                }
            }

            ref nint permutation = ref permutations[offsets];
            permutation = permutation != 0 ? permutation : (nint)LanePermutations<TLanes>.Create(offsets, arena);
            full.Permutations = (byte*)permutation;
            ref nint shared = ref coefficients[lanes];
            shared = shared != 0 ? shared : (nint)CoefficientsOf(lanes, full.Cells, full.IsAnisotropic);
            full.Coefficients = (void*)shared;
            First[count++] = full;
        }
    }

    public ElementBatch* First { get; }

    public ElementBatch* End { get; }

    private T* CoefficientsOf(Lane* lanes, int count, bool anisotropic)
    {
        int length = anisotropic ? ElementBatch.AnisotropicCoefficients : ElementBatch.IsotropicCoefficients;
        T* values = _arena.Take<T>(length * TLanes.Count);
        for (int lane = 0; lane < count; lane++)
        {
            Vec3 half = lanes[lane].HalfWidths;
            int kind = (int)lanes[lane].Kind;
            double volume = 8 * half.X * half.Y * half.Z;
            (double lambda, double mu) = _stiffnesses.Lame(kind);
            T* own = values + lane;
            for (int d = 0; d < 3; d++)
            {
                own[d * TLanes.Count] = T.CreateTruncating(1 / (8 * half[d]));
            }

            own[ElementBatch.Shear * TLanes.Count] = T.CreateTruncating(volume * mu);
            own[ElementBatch.Stiffness * TLanes.Count] = T.CreateTruncating(volume * lambda);
            for (int row = 0; row < 6 && anisotropic; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    own[ElementBatch.Entry(row, column) * TLanes.Count] =
                        T.CreateTruncating(volume * _stiffnesses.Voigt(kind, row, column));
                }
            }
        }

        return values;
    }

    /// <summary>All that a cell's coefficients depend on. It has no padding, so that its bytes can serve as a key.</summary>
    private readonly record struct Lane(Vec3 HalfWidths, long Kind);
}
