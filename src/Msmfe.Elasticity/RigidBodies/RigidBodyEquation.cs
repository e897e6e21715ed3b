using System.Runtime.Intrinsics;
using Msmfe.Core.Memory;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.RigidBodies;

/// <summary>
/// The coarse levels of elasticity: rigid bodies joined by springs. Every method is spectrally close to such a network of its
/// cells. A node's values are laid out as in <see cref="Rigid"/>.
/// </summary>
internal sealed class RigidBodyEquation : ICoarseEquation<NodeMaterial, Spring>
{
    public int ValuesPerNode => Vector256<float>.Count;

    public ICoarseOperator CreateOperator(CoarseNetwork<NodeMaterial, Spring> network, ProfileEntry traffic, Arena arena) =>
        new SmoothedNetwork(network, traffic, arena);

    public ICoarseSolver CreateDirectSolver(CoarseNetwork<NodeMaterial, Spring> network, ProfileEntry time, Arena arena) =>
        new DirectSolver(network, time, arena);

    public Transfer CreateTransfer(Network network, int count, Aggregation aggregation, Arena arena) =>
        new RigidTransfer(network, count, aggregation, arena);
}
