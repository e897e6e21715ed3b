using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;

namespace Msmfe.Flow.Diffusion;

/// <summary>The coarse levels of diffusion: a value and a mass for each node, and a conductance for each edge.</summary>
/// <param name="scratch">Holds what only the set-up needs.</param>
internal sealed class DiffusionEquation(Arena scratch) : ICoarseEquation<NodeMass, EdgeConductance>
{
    /// <summary>Those that this rank has made so far.</summary>
    public List<IBlended> Levels { get; } = [];

    public int ValuesPerNode => 1;

    public ICoarseOperator CreateOperator(CoarseNetwork<NodeMass, EdgeConductance> network, ProfileEntry traffic, Arena arena) =>
        Listed(new CoarseFluxes(network, traffic, arena));

    public ICoarseSolver CreateDirectSolver(CoarseNetwork<NodeMass, EdgeConductance> network, ProfileEntry time, Arena arena) =>
        Listed(new NetworkFactors(network, time, arena));

    public Transfer CreateTransfer(Network network, int count, Aggregation aggregation, Arena arena) =>
        new ConstantTransfer(network, count, aggregation, arena, scratch);

    private T Listed<T>(T level)
        where T : IBlended
    {
        Levels.Add(level);
        return level;
    }
}

internal struct NodeMass : INodeData<NodeMass>
{
    public double Value;

    [MethodImpl(Inline)]
    public void Add(in NodeMass other, double times) => Value += times * other.Value;
}

internal struct EdgeConductance : IEdgeData<EdgeConductance>
{
    public double Value;

    [MethodImpl(Inline)]
    public void Add(in EdgeConductance other, Vec3 offset) => Value += other.Value;

    [MethodImpl(Inline)]
    public void Scale(double factor) => Value *= factor;

    public readonly double Girth() => double.PositiveInfinity;
}
