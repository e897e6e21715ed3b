using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// Factors an anisotropic batch anew whenever it is used, from its cells' compliances. Those are 21 numbers a cell, where K would
/// be over 500 a vertex, and reading K from main memory takes about as long. The steps are fixed, so every use gets the same K.
/// </summary>
/// <remarks>
/// In place of K a batch has a recipe: a <see cref="Source"/> and its free forces. MSMFE-1 adds its moment arms. Having no
/// springs, it can afford the factors' last five columns: a fifth of the numbers, and half of the arithmetic. A recipe in
/// single precision keeps no columns, since it makes them twice as fast, and it reads the arms of its two halves.
/// </remarks>
internal unsafe struct Refactoring<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Compliances = 21;
    private const int MomentArms = 24;
    private const int FirstKeptColumn = 8;
    private const int KeptSize = 5 * VertexPattern.DiagonalSize + 10 * VertexPattern.BlockSize;

    // The cells' compliances are asked for this many batches early.
    private const int Lead = 3;

    // The lower triangle of each solid cell's compliance, in the lanes' precision, and the bytes from one number to the next.
    private byte* _cells;
    private long _stride;
    private bool _vertexRotation;
    private bool _hasSprings;

    // The whole factors of the latest batch, and that batch's own.
    private TLanes* _whole;
    private TLanes* _latest;

    private static bool IsSingle
    {
        [MethodImpl(Inline)]
        get => Jumps<TLanes>.EntryBytes == sizeof(float);
    }

    private static int ArmsAt => (sizeof(Source) + Quarters.Forces * TLanes.Count + sizeof(TLanes) - 1) / sizeof(TLanes);

    /// <summary>In SIMD vectors.</summary>
    public static int RecipeSize(bool vertexRotation) => ArmsAt + (vertexRotation && !IsSingle ? MomentArms + KeptSize : 0);

    /// <param name="wholeSize">Of the factors of <see cref="FactorForm.Anisotropic"/>.</param>
    public static Refactoring<TLanes>* Create(MixedBody body, int wholeSize, Arena arena)
    {
        long stride = CellVector<double>.StrideFor(body.Cells);
        byte* cells = arena.TakeInFull<byte>(Compliances * stride * Jumps<TLanes>.EntryBytes);
        ReadOnlySpan<CellMaterial> kinds = body.Kinds;
        double modulus = body.Units.Modulus;
        foreach ((_, int place, int entry) in body.Cells.SolidIn(body.Block.Padded))
        {
            ref readonly CellMaterial material = ref kinds[body.Materials.KindAt[place]];
            int n = 0;
            for (int row = 0; row < 6; row++)
            {
                for (int column = 0; column <= row; column++, n++)
                {
                    double value = modulus * (material.Voigt?[6 * row + column] ?? material.Compliance(row, column));
                    if (IsSingle)
                    {
                        ((float*)cells)[n * stride + entry] = (float)value;
                    }
                    else
                    {
                        ((double*)cells)[n * stride + entry] = value;
                    }
                }
            }
        }

        Refactoring<TLanes>* created = arena.Take<Refactoring<TLanes>>(1);
        created->_cells = cells;
        created->_stride = stride * Jumps<TLanes>.EntryBytes;
        created->_vertexRotation = !body.Method.HasCellRotations;
        created->_hasSprings = body.Method.HasSprings;
        created->_whole = arena.TakeUnset<TLanes>(wholeSize);
        return created;
    }

    public static void WriteRecipe(
        Refactoring<TLanes>* owner, VertexCompliance<TLanes> vertex, VertexBatch* batch, int recipeAt)
    {
        TLanes* recipe = (TLanes*)batch->Factors + recipeAt;
        *(Source*)recipe = new Source { Owner = owner, Batch = batch };

        // As permutations, which take a one or else a zero.
        byte* free = (byte*)recipe + sizeof(Source);
        for (int n = 0; n < Quarters.Forces * TLanes.Count; n++)
        {
            free[n] = (byte)(((double*)vertex.Free)[n] == 0 ? TLanes.Count : 0);
        }

        if (owner->_vertexRotation)
        {
            new Span<TLanes>(vertex.MomentArms, MomentArms).CopyTo(new Span<TLanes>(recipe + ArmsAt, MomentArms));
            owner->Factor((TLanes*)batch->Factors, recipeAt, VertexPattern.MostNodes);
            owner->KeptColumns(recipeAt).CopyTo(new Span<TLanes>(recipe + ArmsAt + MomentArms, KeptSize));
        }
    }

    /// <summary>Writes a recipe in single precision from one or two in double precision, which must outlast it.</summary>
    public static void JoinRecipes<TDouble>(
        Refactoring<TLanes>* owner, TDouble* lower, TDouble* upper, VertexBatch* batch, TLanes* recipe)
        where TDouble : unmanaged, ILanes<TDouble>
    {
        int armsAt = Refactoring<TDouble>.ArmsAt;
        TDouble* upperArms = upper == null ? null : upper + armsAt;
        *(Source*)recipe = new Source { Owner = owner, Batch = batch, LowerArms = lower + armsAt, UpperArms = upperArms };
        byte* free = (byte*)recipe + sizeof(Source), low = (byte*)lower + sizeof(Source), high = (byte*)upper + sizeof(Source);
        for (int force = 0; force < Quarters.Forces; force++, free += TLanes.Count, low += TDouble.Count, high += TDouble.Count)
        {
            for (int lane = 0; lane < TDouble.Count; lane++)
            {
                free[lane] = (byte)(2 * low[lane]);
                free[TDouble.Count + lane] = (byte)(upper == null ? TLanes.Count : 2 * high[lane]);
            }
        }
    }

    /// <summary>The factors that a batch would have stored. They last until those of another batch are asked for.</summary>
    /// <param name="own">What the batch does store.</param>
    public static TLanes* Factors(TLanes* own, int recipeAt)
    {
        var owner = (Refactoring<TLanes>*)((Source*)(own + recipeAt))->Owner;
        if (owner->_latest != own)
        {
            bool keepsColumns = owner->_vertexRotation && !IsSingle;
            owner->Factor(own, recipeAt, keepsColumns ? FirstKeptColumn : VertexPattern.Of(owner->_vertexRotation).Nodes);
        }

        return owner->_whole;
    }

    // The next batch's factors mostly follow this one's.
    [MethodImpl(Inline)]
    private static void PrefetchEighth(TLanes* factors, int size, int eighth)
    {
        byte* end = (byte*)(factors + size * (eighth + 1) / 8);
        for (byte* line = (byte*)(factors + size * eighth / 8); Sse.IsSupported && line < end; line += 64)
        {
            Sse.Prefetch1(line);
        }
    }

    private readonly Span<TLanes> KeptColumns(int recipeAt) =>
        new(_whole + recipeAt + VertexPattern.Of(true).Size - KeptSize, KeptSize);

    [SkipLocalsInit]
    private void Factor(TLanes* own, int recipeAt, int columns)
    {
        _latest = own;
        VertexPattern pattern = VertexPattern.Of(_vertexRotation);
        TLanes* recipe = own + recipeAt;
        var source = (Source*)recipe;
        VertexBatch* batch = source->Batch;
        new Span<TLanes>(own, recipeAt).CopyTo(new Span<TLanes>(_whole, recipeAt));
        Lanes.Clear(_whole + recipeAt, pattern.Size);
        var matrix = new AnisotropicMatrix<TLanes>(pattern, _whole + recipeAt);
        var tilts = new CornerTilts<TLanes>(FactorForm.Anisotropic, own, _whole + recipeAt + pattern.Size);
        TLanes* work = stackalloc TLanes[36 + 1];
        StackRoom.Align(ref work);
        for (int c = 0; c < 8; c++)
        {
            PrefetchEighth(own + recipeAt + RecipeSize(_vertexRotation), recipeAt + RecipeSize(_vertexRotation), c);
            if (IsSingle && _vertexRotation)
            {
                PrefetchEighth((TLanes*)source->LowerArms, MomentArms, c);
                PrefetchEighth((TLanes*)source->UpperArms, MomentArms, c);
            }

            Gather(batch, c, work);
            matrix.AddCorner(c, own, work, default);
            if (_hasSprings)
            {
                tilts.WriteRows(c, work);
            }
        }

        if (_vertexRotation && IsSingle)
        {
            Narrowing<TLanes>.Join(source->LowerArms, source->UpperArms, MomentArms, work);
            matrix.WriteMomentArms(work);
        }
        else if (_vertexRotation)
        {
            matrix.WriteMomentArms(recipe + ArmsAt);
        }

        byte* free = (byte*)recipe + sizeof(Source);
        for (int force = 0; force < Quarters.Forces; force++)
        {
            work[force] = TLanes.Permute(TLanes.All(1), TLanes.LoadPermutation(free + force * TLanes.Count));
        }

        matrix.Factor(work, columns);
        if (columns < pattern.Nodes)
        {
            new Span<TLanes>(recipe + ArmsAt + MomentArms, KeptSize).CopyTo(KeptColumns(recipeAt));
        }
    }

    // Writes the lower triangle of the compliance of the cells c, and the rest of its last three rows.
    private readonly void Gather(VertexBatch* batch, int c, TLanes* voigt)
    {
        TLanes toLanes = LanePermutations<TLanes>.ToLanes(batch, c);
        byte* source = _cells + (nint)batch->FirstEntries[c] * Jumps<TLanes>.EntryBytes;
        long stride = _stride;

        // The cells 3 and 7 are the first to meet each part of their layers.
        bool looksAhead = Sse.IsSupported && (c & 3) == 3;
        for (int row = 0; row < 6; row++)
        {
            for (TLanes* target = voigt + 6 * row, last = target + row; target <= last; target++, source += stride)
            {
                *target = TLanes.Permute(*(TLanes*)source, toLanes);
                if (looksAhead)
                {
                    Sse.Prefetch1(source + Lead * sizeof(TLanes));
                }
            }
        }

        voigt[22] = voigt[27];
        voigt[23] = voigt[33];
        voigt[29] = voigt[34];
    }

    private struct Source
    {
        public void* Owner;

        /// <summary>As it was eliminated. Callers may hand in a copy that points to other cells.</summary>
        public VertexBatch* Batch;

        /// <summary>In single precision: the doubles that are MSMFE-1's arms in the lower half of the lanes.</summary>
        public void* LowerArms;

        /// <summary>The same for the upper half, or null if that is not in use.</summary>
        public void* UpperArms;
    }
}
