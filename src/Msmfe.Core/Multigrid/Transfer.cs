using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// Between a level and the next coarser one. Prolongation P gives each node its aggregate's value, and restriction is Pᵀ.
/// An equation says what that means for its own unknowns.
/// </summary>
internal abstract unsafe class Transfer : IFinestTransfer
{
    private ICoarseSolver? _coarse;

    protected Transfer(Network network, int count, Aggregation aggregation, Arena arena)
    {
        Count = count;
        Aggregates = aggregation.Count;
        Members = arena.TakeUnset<Member>(count);
        for (int node = 0; node < count; node++)
        {
            int aggregate = aggregation.Aggregates[node];
            Vec3 offset = aggregate < 0 ? default : network.Positions[node] - aggregation.Centres[aggregate];
            Members[node] = new Member((float)offset.X, (float)offset.Y, (float)offset.Z, aggregate);
        }
    }

    /// <summary>The solver of the aggregates' level, to be set once that is built.</summary>
    public ICoarseSolver Coarse
    {
        get => _coarse ?? throw new InvalidOperationException("The coarse level is not built yet.");
        set
        {
            _coarse = value;
            for (Member* member = Members; member < Members + Count; member++)
            {
                *member = member->Aggregate < 0 ? *member with { Aggregate = value.Spare } : *member;
            }
        }
    }

    /// <summary>By fine node. One without an aggregate has the coarse level's spare node, so loops need no test.</summary>
    protected Member* Members { get; }

    protected int Count { get; }

    protected int Aggregates { get; }

    /// <summary>Writes the right-hand side of <see cref="Coarse"/>, from the residual of a coarse level.</summary>
    public abstract void Restrict(float* fine);

    /// <summary>The same, from the residual on the cells.</summary>
    public abstract void Restrict(CellVector<float> fine);

    /// <summary>Writes the solution of <see cref="Coarse"/> to the nodes of a coarse level.</summary>
    public abstract void Prolong(float* fine);

    /// <summary>The same, to the cells.</summary>
    public abstract void Prolong(CellVector<float> fine);

    /// <summary>A node's offset from the centre of its aggregate.</summary>
    protected readonly record struct Member(float X, float Y, float Z, int Aggregate);
}
