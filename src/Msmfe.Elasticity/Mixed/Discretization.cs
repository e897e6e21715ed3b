using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed.Biot;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Fluids;
using Msmfe.Elasticity.Mixed.Operators;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Mixed.Stencils;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Mixed;

/// <summary>A body's eliminated vertices and all that works on them. It hides the SIMD width from the rest.</summary>
internal abstract class Discretization
{
    /// <summary>With <see cref="Pressures"/>, that of the softened body.</summary>
    public abstract ICellOperator<double> Operator { get; }

    /// <summary>Null on all ranks unless some cell is nearly incompressible.</summary>
    public abstract IPressureCoupling? Pressures { get; }

    /// <summary>Collective.</summary>
    public static Discretization Create(MixedBody body, bool portable, Arena arena) =>
        !portable && Avx512F.IsSupported
            ? new Discretization<WideLanes<double>, WideLanes<float>>(body, arena)
            : new Discretization<PortableLanes<double>, PortableLanes<float>>(body, arena);

    /// <summary>Collective. For the preconditioner, so it may be that of <see cref="NearbyMaterials"/>.</summary>
    public abstract ICellOperator<float> CreateSinglePrecisionOperator();

    /// <summary>For a pore pressure that is solved for.</summary>
    /// <param name="biot">Biot's coefficient, by entry.</param>
    public abstract IBiotCoupling CreateBiotCoupling(double[] biot);

    /// <summary>Adds b to a vector of zeros. Does not communicate.</summary>
    public abstract void BuildRightHandSide(Loading loading, CellVector<double> b);

    /// <summary>Fills the results from their unknowns, whose ghosts must be up to date. Does not communicate.</summary>
    public abstract void Recover(Loading loading, MixedResults cells, double[] pressures, RecoveryTotals totals, Arena scratch);

    /// <summary>Collective. The true reduced system, which has no pressures, for the body's own loads.</summary>
    public abstract IReducedSystem Assemble(Action<CellVector<double>> balance);
}

internal sealed unsafe class Discretization<TDouble, TFloat> : Discretization
    where TDouble : unmanaged, ILanes<TDouble>
    where TFloat : unmanaged, ILanes<TFloat>
{
    private readonly VertexElimination<TDouble> _elimination;
    private readonly PressureCoupling<TDouble>? _pressures;
    private readonly BlockStencils? _stencils;
    private readonly Arena _arena;

    public Discretization(MixedBody body, Arena arena)
    {
        bool softens = !body.TrapsFluid && body.World.Any(body.CellsWithPressures() > 0);
        _elimination = new VertexElimination<TDouble>(body, arena, softens);
        _arena = arena;
        _pressures = softens ? new PressureCoupling<TDouble>(_elimination, arena) : null;
        _stencils = BlockStencils.Of(_elimination);
        Operator = CellOperator.Create<TDouble, double>(
            body, BlockStencils.AreAccurateFor(body) ? _stencils : null, _elimination.Batches, _elimination.Count, arena);
        Operator = body.TrapsFluid ? new WetOperator(body, Operator, new WallVertices<TDouble>(_elimination)) : Operator;
    }

    public override ICellOperator<double> Operator { get; }

    public override IPressureCoupling? Pressures => _pressures;

    public override ICellOperator<float> CreateSinglePrecisionOperator()
    {
        if (_elimination.IsSoftened || NearbyMaterials.For(_elimination.Body) is not { } nearby)
        {
            return Round(_elimination, _stencils);
        }

        using var scratch = new Arena();
        var elimination = new VertexElimination<TDouble>(nearby, scratch);
        return Round(elimination, BlockStencils.Of(elimination));
    }

    public override IBiotCoupling CreateBiotCoupling(double[] biot) =>
        new BiotCoupling<TDouble>(_elimination, _pressures, biot, _arena);

    public override void BuildRightHandSide(Loading loading, CellVector<double> b) =>
        RightHandSide.Build(_elimination, loading, b);

    public override void Recover(Loading loading, MixedResults cells, double[] pressures, RecoveryTotals totals, Arena scratch) =>
        new StressRecovery<TDouble>(_elimination.Body, loading, cells, totals, _pressures, scratch).Run(_elimination, pressures);

    public override IReducedSystem Assemble(Action<CellVector<double>> balance)
    {
        MixedBody body = _elimination.Body;
        VertexElimination<TDouble> elimination = _elimination.IsSoftened ? new(body, _arena) : _elimination;
        var b = body.Layout.NewVector<double>(_arena);
        body.World.Together(() => RightHandSide.Build(elimination, new Loading(body, body.Problem.LoadCase), b));
        balance(b);
        return new AssembledSystem<TDouble>(elimination, b);
    }

    private ICellOperator<float> Round(VertexElimination<TDouble> elimination, BlockStencils? stencils)
    {
        var rounded = new SinglePrecision<TDouble, TFloat>(elimination, _arena);
        return CellOperator.Create<TFloat, float>(elimination.Body, stencils, rounded.Batches, rounded.Count, _arena);
    }
}
