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

    private readonly VertexKernel<TDouble> _kernel;
    private readonly bool _refactors;
    private readonly Refactoring<TFloat>* _refactoring;

    /// <param name="refactors">Whether batches that do not store K in double precision do not store it here either.</param>
    public SinglePrecision(VertexElimination<TDouble> source, Arena arena, bool refactors = false)
    {
        _refactors = refactors;
        _kernel = new VertexKernel<TDouble>(source.Body);
        using var knownPermutations = new Interner(sizeof(PairKey), MostShared);
        using var knownFactors = new Interner(2 * sizeof(nint), MostShared);
        nint* pair = stackalloc nint[2];
        using var scratch = new Arena();
        TDouble* spare = scratch.TakeUnset<TDouble>(_kernel.FactorCount(FactorForm.Anisotropic));
        Batches = arena.TakeUnset<VertexBatch>(source.Count);
        for (int n = 0; n < source.Count; n++)
        {
            VertexBatch* first = source.Batches + n;
            VertexBatch* second = first + 1;
            VertexBatch* joined = Batches + Count;
            Count++;
            bool nextIsAlike = n + 1 < source.Count
                && (FormOf(first) == FormOf(second) || (IsIsotropic(first) && IsIsotropic(second)));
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
            if (joined->Form == FactorForm.Refactored)
            {
                if (_refactoring == null)
                {
                    _refactoring = Refactoring<TFloat>.Create(source.Body, _kernel.FactorCount(FactorForm.Anisotropic), arena);
                }

                factors = (nint)JoinRecipes(first, second, joined, arena);
            }
            else if (factors == 0)
            {
                factors = (nint)Narrow(first, second, joined->Form, spare, arena);
            }

            joined->Factors = (void*)factors;
        }
    }

    public VertexBatch* Batches { get; }

    public int Count { get; }

    private static bool IsIsotropic(VertexBatch* batch) => batch->Form <= FactorForm.PartlyHeld;

    private FactorForm FormOf(VertexBatch* batch) => _refactors ? batch->Form : batch->WholeForm;

    private bool TryJoin(
        VertexBatch* first, VertexBatch* second, VertexBatch* joined, Interner knownPermutations, Arena arena)
    {
        *joined = *first;
        joined->Form = FormOf(first);
        var key = new PairKey { First = first->Permutations };
        if (second != null)
        {
            key.Second = second->Permutations;
            joined->Form = (FactorForm)Math.Max((byte)FormOf(first), (byte)FormOf(second));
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

    private TFloat* Narrow(VertexBatch* first, VertexBatch* second, FactorForm form, TDouble* spare, Arena arena)
    {
        TFloat* narrow = arena.TakeUnset<TFloat>(_kernel.FactorCount(form));
        int common = form == FactorForm.PartlyHeld ? _kernel.ShearAt : _kernel.FactorCount(form);
        TDouble* lower = _kernel.WholeFactors(first);
        if (first->Form == FactorForm.Refactored)
        {
            new Span<TDouble>(lower, common).CopyTo(new Span<TDouble>(spare, common));
            lower = spare;
        }

        Narrowing<TFloat>.Join(lower, second == null ? null : _kernel.WholeFactors(second), common, narrow);
        if (form == FactorForm.PartlyHeld)
        {
            ShearForces<TDouble> low = _kernel.Shear(first);
            ShearForces<TDouble> high = second == null ? default : _kernel.Shear(second);
            Narrowing<TFloat>.Join(low.First, high.First, Quarters.Faces, narrow + common);
            Narrowing<TFloat>.Join(low.Second, high.Second, Quarters.Faces, narrow + common + Quarters.Faces);
        }

        return narrow;
    }

    private TFloat* JoinRecipes(VertexBatch* first, VertexBatch* second, VertexBatch* joined, Arena arena)
    {
        int recipeAt = _kernel.StiffnessAt;
        TFloat* narrow = arena.TakeUnset<TFloat>(recipeAt + Refactoring<TFloat>.RecipeSize(_kernel.VertexRotation));
        Narrowing<TFloat>.Join(first->Factors, second == null ? null : second->Factors, recipeAt, narrow);
        TDouble* upper = second == null ? null : (TDouble*)second->Factors + recipeAt;
        Refactoring<TFloat>.JoinRecipes(_refactoring, (TDouble*)first->Factors + recipeAt, upper, joined, narrow + recipeAt);
        return narrow;
    }

    /// <summary>Two batches' permutations and, by cell, how many entries the second's vector lies after the first's.</summary>
    private struct PairKey
    {
        public byte* First;
        public byte* Second;
        public fixed int Shifts[8];
    }
}
