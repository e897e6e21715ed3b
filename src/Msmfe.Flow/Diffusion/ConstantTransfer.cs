using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;

namespace Msmfe.Flow.Diffusion;

/// <summary>Gives each node its aggregate's value.</summary>
internal sealed unsafe class ConstantTransfer : Transfer
{
    // By node, or -1. It is a quarter of the base's table, whose offsets a constant does not need.
    private readonly int* _aggregates;

    /// <param name="scratch">Need only last until the coarse level is set.</param>
    public ConstantTransfer(Network network, int count, Aggregation aggregation, Arena arena, Arena scratch)
        : base(network, count, aggregation, scratch)
    {
        _aggregates = arena.Copy(aggregation.Aggregates, count);
    }

    public override void Restrict(float* fine)
    {
        float* coarse = Coarse.RightHandSide;
        int* aggregates = _aggregates;
        new Span<float>(coarse, Aggregates).Clear();
        for (int node = 0, count = Count; node < count; node++)
        {
            if (aggregates[node] >= 0)
            {
                coarse[aggregates[node]] += fine[node];
            }
        }
    }

    public override void Prolong(float* fine)
    {
        float* coarse = Coarse.Solution;
        int* aggregates = _aggregates;
        for (int node = 0, count = Count; node < count; node++)
        {
            fine[node] = aggregates[node] >= 0 ? coarse[aggregates[node]] : 0;
        }
    }

    public override void Restrict(CellVector<float> fine) => Restrict(fine.Values);

    public override void Prolong(CellVector<float> fine) => Prolong(fine.Values);
}
