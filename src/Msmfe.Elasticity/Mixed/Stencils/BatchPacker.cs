using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Fills new batches with single vertices of others. They work on <see cref="PackedCells{TLanes}"/>.</summary>
/// <param name="numbers">By entry: a cell's packed number.</param>
/// <param name="batches">Room for the new ones, of which there are no more than those that give vertices.</param>
internal sealed unsafe class BatchPacker<TLanes>(MixedBody body, int* numbers, VertexBatch* batches, Arena arena) : IDisposable
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int MostShared = 1 << 10;

    private readonly VertexKernel<TLanes> _kernel = new(body);
    private readonly Interner _knownPermutations = new(8 * TLanes.Count, MostShared);
    private readonly Interner?[] _knownFactors = new Interner?[(int)LastForm + 1];
    private readonly byte* _offsets = arena.TakeUnset<byte>(8 * TLanes.Count);
    private readonly TLanes* _factors = arena.Take<TLanes>(new VertexKernel<TLanes>(body).FactorCount(LastForm));

    // In the batch that is being filled.
    private int _lanes;

    /// <summary>The last form that may be packed. Those after it are too large to store twice.</summary>
    public static FactorForm LastForm => FactorForm.Orthotropic;

    /// <summary>Of the finished batches.</summary>
    public int Count { get; private set; }

    /// <summary>The entry of a vertex's cell c, or -1 if that lies outside the grid.</summary>
    [MethodImpl(Inline)]
    public static int EntryOf(VertexBatch* batch, int lane, int c)
    {
        int offset = LanePermutations<TLanes>.Offset(batch->Permutations, lane, c);
        return offset < TLanes.Count ? batch->FirstEntries[c] + offset : -1;
    }

    /// <summary>Vertices must come in their order.</summary>
    public void Add(VertexBatch* source, int lane)
    {
        if (_lanes == TLanes.Count || (_lanes > 0 && !Fits(source, lane)))
        {
            Finish();
        }

        VertexBatch* batch = batches + Count;
        if (_lanes == 0)
        {
            *batch = new VertexBatch { Start = source->Start, Form = source->Form };
            new Span<byte>(_offsets, 8 * TLanes.Count).Fill((byte)TLanes.Count);
        }

        for (int c = 0; c < 8; c++)
        {
            if (EntryOf(source, lane, c) is >= 0 and int entry)
            {
                batch->FirstEntries[c] = Quarters.Bit(batch->SolidCells, c) == 1 ? batch->FirstEntries[c] : numbers[entry];
                batch->SolidCells |= (byte)(1 << c);
                _offsets[8 * _lanes + c] = (byte)(numbers[entry] - batch->FirstEntries[c]);
            }
        }

        if (Jumps<TLanes>.EntryBytes == sizeof(float))
        {
            CopyLane((float*)source->Factors + lane, (float*)_factors + _lanes, _kernel.FactorCount(source->Form));
        }
        else
        {
            CopyLane((double*)source->Factors + lane, (double*)_factors + _lanes, _kernel.FactorCount(source->Form));
        }

        _lanes++;
    }

    /// <summary>Ends the batch that is being filled, if there is one.</summary>
    public void Finish()
    {
        if (_lanes == 0)
        {
            return;
        }

        VertexBatch* batch = batches + Count;
        ref nint permutations = ref _knownPermutations[_offsets];
        if (permutations == 0)
        {
            permutations = (nint)LanePermutations<TLanes>.Create(_offsets, arena);
        }

        int bytes = _kernel.FactorCount(batch->Form) * sizeof(TLanes);
        ref nint factors = ref (_knownFactors[(int)batch->Form] ??= new Interner(bytes, MostShared))[_factors];
        if (factors == 0)
        {
            factors = (nint)arena.Copy((byte*)_factors, bytes);
            batch->HasNewFactors = true;
        }

        batch->Permutations = (byte*)permutations;
        batch->Factors = (void*)factors;
        new Span<byte>(_factors, bytes).Clear();
        _lanes = 0;
        Count++;
    }

    public void Dispose()
    {
        _knownPermutations.Dispose();
        foreach (Interner? known in _knownFactors)
        {
            known?.Dispose();
        }
    }

    private static void CopyLane<T>(T* source, T* target, int count)
        where T : unmanaged
    {
        for (int n = 0; n < count * TLanes.Count; n += TLanes.Count)
        {
            target[n] = source[n];
        }
    }

    // Each of a batch's eight cells must come from one SIMD vector.
    private bool Fits(VertexBatch* source, int lane)
    {
        VertexBatch* batch = batches + Count;
        for (int c = 0; c < 8; c++)
        {
            int entry = EntryOf(source, lane, c);
            if (entry >= 0 && Quarters.Bit(batch->SolidCells, c) == 1 && numbers[entry] - batch->FirstEntries[c] >= TLanes.Count)
            {
                return false;
            }
        }

        return source->Form == batch->Form;
    }
}
