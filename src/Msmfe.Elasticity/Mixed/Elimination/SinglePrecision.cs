using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The batches of an elimination, rounded to floats. A vector holds twice as many, so they are joined in pairs.
/// </summary>
internal sealed unsafe class SinglePrecision<TDouble, TFloat>
    where TDouble : unmanaged, ILanes<TDouble>
    where TFloat : unmanaged, ILanes<TFloat>
{
    private const int MostShared = 1 << 13;

    // Remembered for a pair whose cells do not fit into one vector. It is no address, and zero means a pair not yet seen.
    private const nint TooFarApart = 1;

    public SinglePrecision(VertexElimination<TDouble> source, Arena arena)
    {
        var kernel = new VertexKernel<TDouble>(source.Body);
        using var knownPermutations = new Interner(sizeof(PairKey), MostShared);
        using var knownFactors = new Interner(2 * sizeof(nint), MostShared);
        nint* pair = stackalloc nint[2];
        using var scratch = new Arena();
        TDouble* spare = scratch.TakeUnset<TDouble>(kernel.FactorCount(FactorForm.Anisotropic));
        Batches = arena.TakeUnset<VertexBatch>(source.Count);
        for (int n = 0; n < source.Count; n++)
        {
            VertexBatch* first = source.Batches + n;
            VertexBatch* second = first + 1;
            VertexBatch* joined = Batches + Count;
            Count++;
            bool nextIsAlike = n + 1 < source.Count
                && (first->WholeForm == second->WholeForm || (IsIsotropic(first) && IsIsotropic(second)));
            if (nextIsAlike && TryJoin(first, second, joined, knownPermutations, arena))
            {
                n++;
            }
            else
            {
                second = null;
                TryJoin(first, second, joined, knownPermutations, arena);
            }

            pair[0] = (nint)first->Factors;
            pair[1] = second == null ? 0 : (nint)second->Factors;
            ref nint factors = ref knownFactors[pair];
            joined->HasNewFactors = factors == 0;
            if (factors == 0)
            {
                factors = (nint)Narrow(kernel, first, second, joined->Form, spare, arena);
            }

            joined->Factors = (void*)factors;
        }
    }

    public VertexBatch* Batches { get; }

    public int Count { get; }

    private static bool IsIsotropic(VertexBatch* batch) => batch->Form <= FactorForm.PartlyHeld;

    private static bool TryJoin(
        VertexBatch* first, VertexBatch* second, VertexBatch* joined, Interner knownPermutations, Arena arena)
    {
        *joined = *first;
        joined->Form = first->WholeForm;
        var key = new PairKey { First = first->Permutations };
        if (second != null)
        {
            key.Second = second->Permutations;
            joined->Form = (FactorForm)Math.Max((byte)first->WholeForm, (byte)second->WholeForm);
            joined->TouchesGhosts |= second->TouchesGhosts;
            joined->TouchesSide |= second->TouchesSide;
            joined->HasBoundaryFaces |= second->HasBoundaryFaces;
            for (int c = 0; c < 8; c++)
            {
                if (Quarters.Bit(second->SolidCells, c) == 1)
                {
                    joined->FirstEntries[c] = (Quarters.Bit(first->SolidCells, c) == 1 ? first : second)->FirstEntries[c];
                    key.Shifts[c] = Math.Min(second->FirstEntries[c] - joined->FirstEntries[c], TFloat.Count);
                }
            }
        }

        ref nint permutations = ref knownPermutations[&key];
        if (permutations == 0)
        {
            permutations = JoinPermutations(&key, arena);
        }

        joined->Permutations = (byte*)permutations;
        return permutations != TooFarApart;
    }

    private static nint JoinPermutations(PairKey* key, Arena arena)
    {
        byte* offsets = stackalloc byte[8 * TFloat.Count];
        for (int lane = 0; lane < TDouble.Count; lane++)
        {
            for (int c = 0; c < 8; c++)
            {
                int low = LanePermutations<TDouble>.Offset(key->First, lane, c);
                int high = key->Second == null ? TDouble.Count : LanePermutations<TDouble>.Offset(key->Second, lane, c);
                if (high < TDouble.Count && high + key->Shifts[c] >= TFloat.Count)
                {
                    return TooFarApart;
                }

                // The first batch fills the lower half of the lanes, and the second the upper half.
                offsets[8 * lane + c] = (byte)(low < TDouble.Count ? low : TFloat.Count);
                offsets[8 * (TDouble.Count + lane) + c] = (byte)(high < TDouble.Count ? high + key->Shifts[c] : TFloat.Count);
            }
        }

        return (nint)LanePermutations<TFloat>.Create(offsets, arena);
    }

    private static TFloat* Narrow(
        VertexKernel<TDouble> kernel, VertexBatch* first, VertexBatch* second, FactorForm form, TDouble* spare, Arena arena)
    {
        TFloat* narrow = arena.Take<TFloat>(kernel.FactorCount(form));
        int common = form == FactorForm.PartlyHeld ? kernel.ShearAt : kernel.FactorCount(form);
        TDouble* lower = kernel.WholeFactors(first);
        if (first->Form == FactorForm.Refactored)
        {
            new Span<TDouble>(lower, common).CopyTo(new Span<TDouble>(spare, common));
            lower = spare;
        }

        Narrow((double*)lower, second == null ? null : (double*)kernel.WholeFactors(second), common, (float*)narrow);
        if (form == FactorForm.PartlyHeld)
        {
            ShearForces<TDouble> low = kernel.Shear(first);
            ShearForces<TDouble> high = second == null ? default : kernel.Shear(second);
            Narrow((double*)low.First, (double*)high.First, Quarters.Faces, (float*)(narrow + common));
            Narrow((double*)low.Second, (double*)high.Second, Quarters.Faces, (float*)(narrow + common + Quarters.Faces));
        }

        return narrow;
    }

    private static void Narrow(double* first, double* second, int count, float* narrow)
    {
        int lanes = TDouble.Count;
        int step = Vector<double>.Count;
        for (int n = 0; n < count * lanes; n += lanes)
        {
            if (lanes == step)
            {
                Vector.Narrow(Vector.Load(first + n), second == null ? default : Vector.Load(second + n)).Store(narrow + 2 * n);
                continue;
            }

            for (int lane = 0; lane < lanes; lane += 2 * step)
            {
                Vector.Narrow(Vector.Load(first + n + lane), Vector.Load(first + n + lane + step)).Store(narrow + 2 * n + lane);
                if (second != null)
                {
                    Vector.Narrow(Vector.Load(second + n + lane), Vector.Load(second + n + lane + step))
                        .Store(narrow + 2 * n + lanes + lane);
                }
            }
        }
    }

    /// <summary>Two batches' permutations and, by cell, how many entries the second's vector lies after the first's.</summary>
    private struct PairKey
    {
        public byte* First;
        public byte* Second;
        public fixed int Shifts[8];
    }
}
