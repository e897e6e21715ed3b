using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>Factors the problem of every vertex of a rank's cells, in double precision and with no communication.</summary>
internal sealed unsafe class VertexElimination<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int MostShared = 1 << 13;

    /// <param name="softens">Whether nearly incompressible corners get a <see cref="Softening"/>.</param>
    public VertexElimination(MixedBody body, Arena arena, bool softens = false)
    {
        IsSoftened = softens;
        Body = body;
        var kernel = new VertexKernel<TLanes>(body);
        using var scratch = new Arena();
        using var knownFactors = new Interner(TLanes.Count * sizeof(VertexSignature), MostShared);
        using var knownPermutations = new Interner(8 * TLanes.Count, MostShared);
        var group = new VertexGroup(body, TLanes.Count, scratch);
        var compliance = new VertexCompliance<TLanes>(body, scratch, softens);
        byte* offsets = scratch.TakeUnset<byte>(8 * TLanes.Count);
        Refactoring<TLanes>* refactoring = null;
        int stored = 0;

        // Memory that is never touched costs nothing, so there is room for a batch at every vertex.
        Batches = arena.Take<VertexBatch>(Math.Min(8L * body.Cells.Count, body.Block.Padded.Count));
        for (group.Load(body.Block.Owned.Start); group.Count > 0; group.Load(group.End))
        {
            VertexBatch* batch = Batches + Count;
            Count++;
            Locate(group, batch, offsets);
            MarkRim(group, batch);
            ref nint permutations = ref knownPermutations[offsets];
            if (permutations == 0)
            {
                permutations = (nint)LanePermutations<TLanes>.Create(offsets, arena);
            }

            batch->Permutations = (byte*)permutations;

            // The first batch with these signatures lends its factors to later ones. If it has no K, one is now worth storing.
            ref nint first = ref knownFactors[group.Signatures];
            VertexBatch* lender = first == 0 ? batch : (VertexBatch*)first;
            if (first == 0 || lender->Form == FactorForm.Refactored)
            {
                bool mayRefactor = first == 0 && body.HasCoupledCells && stored >= body.Anisotropy.AlwaysStoredBatches;
                if (mayRefactor && refactoring == null)
                {
                    refactoring = Refactoring<TLanes>.Create(body, kernel.FactorCount(FactorForm.Anisotropic), arena);
                }

                first = (nint)lender;
                lender->HasNewFactors = true;
                compliance.Load(group);
                kernel.Factor(group, compliance, lender, arena, mayRefactor ? refactoring : null);
                stored += lender->Form == FactorForm.Anisotropic ? 1 : 0;
            }

            batch->Factors = lender->Factors;
            batch->Form = lender->Form;
        }
    }

    public MixedBody Body { get; }

    public bool IsSoftened { get; }

    /// <summary>In the order of the vertices.</summary>
    public VertexBatch* Batches { get; }

    public int Count { get; }

    private static void Locate(VertexGroup group, VertexBatch* batch, byte* offsets)
    {
        batch->Start = group.Vertices[0];
        batch->HasBoundaryFaces = group.HasBoundaryFaces;

        // A cell that is solid in no lane is still loaded, so it borrows the entries of another.
        int nearby = 0;
        for (int c = 0; c < 8; c++)
        {
            nearby = Math.Max(nearby, group.FirstEntries[c]);
        }

        for (int c = 0; c < 8; c++)
        {
            batch->FirstEntries[c] = group.FirstEntries[c] < 0 ? nearby : group.FirstEntries[c];
            batch->SolidCells |= (byte)(group.FirstEntries[c] < 0 ? 0 : 1 << c);
        }

        // Each cell's entry less the batch's first, or the lane count where it is not solid, narrowed to a byte.
        Vector256<int> firsts = Vector256.Load(group.FirstEntries);
        Vector256<int> none = Vector256.Create(TLanes.Count);
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            Vector256<int> entries = Vector256.Load(group.Entries + 8 * lane);
            Vector256<int> wide = Vector256.ConditionalSelect(entries >> 31, none, entries - firsts);
            Vector128<short> narrow = Vector128.Narrow(wide.GetLower(), wide.GetUpper());
            ((long*)offsets)[lane] = Vector128.Narrow(narrow, narrow).AsInt64().ToScalar();
        }
    }

    // Only vertices on the rim of the block can touch a ghost or a side of the grid.
    private void MarkRim(VertexGroup group, VertexBatch* batch)
    {
        CellBox owned = Body.Block.Owned;
        for (int lane = 0; lane < group.Count; lane++)
        {
            (int i, int j, int k) = group.Vertices[lane];
            if (i == owned.Start.X || i == owned.End.X || j == owned.Start.Y || j == owned.End.Y
                || k == owned.Start.Z || k == owned.End.Z)
            {
                for (Side side = Side.XMinus; side <= Side.ZPlus; side++)
                {
                    bool onRim = group.Vertices[lane][side.Axis()] == (side.IsUpper() ? owned.End : owned.Start)[side.Axis()];
                    bool onSide = onRim && group.IsOnSide(lane, side);
                    batch->TouchesSide |= onSide;
                    batch->TouchesGhosts |= onRim && (!onSide || Body.Grid[side.Axis()].IsPeriodic);
                }
            }
        }
    }
}
