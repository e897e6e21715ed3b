using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Operators;
using Msmfe.Elasticity.Mixed.Stencils;

namespace Msmfe.Roofline;

/// <summary>The arithmetic of one product with A, and the least that it must move to and from main memory.</summary>
internal readonly unsafe record struct OperatorWork(double Flops, double Bytes)
{
    /// <param name="batches">Those that the vertex kernel does, of isotropic cells.</param>
    public static OperatorWork Of<TLanes>(MixedBody body, BlockStencils? stencils, ReadOnlySpan<VertexBatch> batches)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // x once, y in and out, the batches, and each distinct set of permutations and of factors.
        double bytes = 3.0 * body.Method.UnknownsPerCell * body.Cells.Count * Jumps<TLanes>.EntryBytes;
        var kernel = new VertexKernel<TLanes>(body);
        var seen = new HashSet<nint>();
        foreach (VertexBatch batch in batches)
        {
            bytes += sizeof(VertexBatch) + (seen.Add((nint)batch.Permutations) ? LanePermutations<TLanes>.Bytes : 0)
                + (seen.Add((nint)batch.Factors) ? kernel.FactorCount(batch.Form) * sizeof(TLanes) : 0);
        }

        using var arena = new Arena();
        double flops = (double)OperationsAtAVertex(body, arena) * batches.Length * TLanes.Count
            + (stencils is null ? 0 : (double)OperationsAtACell(body, arena) * Served(stencils));
        return new OperatorWork(flops, bytes);
    }

    private static long Served(BlockStencils stencils) =>
        stencils.Labels.Length - stencils.Labels.AsSpan().Count((byte)0) + stencils.Sides.Sum(side => side.Cells.Count);

    private static long OperationsAtAVertex(MixedBody body, Arena arena)
    {
        var kernel = new VertexKernel<CountingLanes>(body);
        CountingLanes* factors = arena.Take<CountingLanes>(kernel.FactorCount(FactorForm.Plain));
        var batch = new VertexBatch { Permutations = arena.Take<byte>(16), Factors = factors };
        CountingLanes* values = arena.Take<CountingLanes>(Quarters.ForcesAndMoments);
        long before = CountingLanes.Operations;
        var phases = new OperatorPhases<CountingLanes>(kernel);
        phases.TakeJumps(&batch, (byte*)values, 0, values);
        phases.Solve(&batch, values);
        phases.SumForces(&batch, values, 0, (byte*)values, 0, values);
        phases.SumForces(&batch, values, 1, (byte*)values, 0, values);
        return CountingLanes.Operations - before;
    }

    private static long OperationsAtACell(MixedBody body, Arena arena)
    {
        CountingLanes* values = arena.Take<CountingLanes>(256) + 1;
        var run = new CellRun(values, values, arena.Take<byte>(1), 1);
        long before = CountingLanes.Operations;
        new InteriorKernel<CountingLanes>(new CellRows(), body.Method.HasCellRotations, default, arena).Add(run, values);
        return CountingLanes.Operations - before;
    }
}
