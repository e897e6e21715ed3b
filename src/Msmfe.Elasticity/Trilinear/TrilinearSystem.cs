using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Preconditioning;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.RigidBodies;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>The trilinear elements of a body and their preconditioner, set up once. Its methods are collective.</summary>
internal sealed class TrilinearSystem : IDisposable
{
    private readonly Arena _memory = new();
    private readonly Hierarchy<NodeMaterial, Spring>? _hierarchy;

    /// <param name="coarseLevels">Those of a mixed method on this body, whose cells then join by faces alone.</param>
    public TrilinearSystem(Body body, RunContext context, Transfer? coarseLevels = null)
    {
        Body = body;
        Profiler profiler = context.Profiler;
        TrilinearTuning tuning = TrilinearTuning.Default;
        bool welded = body.Problem.Contacts == Contacts.Welded;
        using var timing = profiler["setup"].Time();
        if (coarseLevels is null)
        {
            context.Observer?.Stage("multigrid set-up");
            using var coarseTiming = profiler["setup/coarse levels"].Time();
            _hierarchy = BuildCoarseLevels(welded, tuning, profiler);
            coarseLevels = _hierarchy.Transfer;
        }

        using (profiler["setup/elements"].Time())
        {
            Nodes = new NodeNumbering(body.Cells, welded);
            Layout = new VectorLayout(Nodes, 3);
            Supports = new NodeSupports(body, Nodes);
            Stiffnesses = new Stiffnesses(body);
            Elements = Elements.Create(body, Nodes, Supports, Stiffnesses, context.PortableKernels, _memory);
        }

        ProfileEntry traffic = profiler["solve/level 0/transfer/halo"];
        Transfer = new NodeTransfer(Nodes, Elements.Average, coarseLevels, tuning.CoarseDamping, traffic, _memory);
        Multigrid = new MultigridCycle<PointDiagonal>(
            Layout, Elements.SinglePrecisionOperator, Elements.Diagonal, Transfer, tuning.Smoothing, Pool, profiler);
    }

    public Body Body { get; }

    public NodeNumbering Nodes { get; }

    public VectorLayout Layout { get; }

    public NodeSupports Supports { get; }

    public Stiffnesses Stiffnesses { get; }

    public Elements Elements { get; }

    public NodeTransfer Transfer { get; }

    public IPreconditioner Multigrid { get; }

    public VectorPool Pool { get; } = new();

    public void Dispose()
    {
        _hierarchy?.Dispose();
        Pool.Dispose();
        _memory.Dispose();
    }

    // On the scale of several cells, both elements are close to the same network of rigid bodies. So these are MSMFE-0's levels.
    private Hierarchy<NodeMaterial, Spring> BuildCoarseLevels(bool welded, TrilinearTuning tuning, Profiler profiler)
    {
        using var scaffolding = new Arena();
        var mixed = new MixedBody(Body.WithLoads(Body.Problem with { Method = Method.Msmfe0, Coupling = default }, Body.Fields));
        var faces = new CellNetwork(mixed, scaffolding);
        Network<NodeMaterial, Spring> network = welded ? new WeldedNetwork(Body, faces, tuning, scaffolding) : faces;
        return new(new RigidBodyEquation(), Body.Cells, network, scaffolding, Lattice.Of(Body, mixed.Tuning), profiler, _memory);
    }
}
