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

    /// <summary>
    /// Collective. Whether CG may take the vertex kernel's products in single precision. Their rounding grows where parts turn
    /// far more than they strain, as in a slender body.
    /// </summary>
    public static bool SuitsRoundedProducts(MixedBody body) =>
        !body.TrapsFluid
        && body.Cells.TotalCount >= body.Tuning.FewestCellsForRoundedProducts
        && body.Aspect() <= body.Tuning.MostAspectForRoundedProducts
        && !body.World.Any(!BlockStencils.AreAccurateFor(body));

    /// <summary>The vertices' <see cref="Operator"/>, without any trapped fluid.</summary>
    public abstract ICellOperator<float> CreateSinglePrecisionOperator();

    /// <summary>For a pore pressure that is solved for.</summary>
    /// <param name="biot">Biot's coefficient, by entry.</param>
    public abstract IBiotCoupling CreateBiotCoupling(double[] biot);

    /// <summary>
    /// Collective. An operator for the preconditioner's cycle, which may be only near the true one. And the true one for CG's
    /// products, or null on all ranks if those need double precision.
    /// </summary>
    public abstract (ICellOperator<float> Cycle, ICellOperator<float>? Rounded) CreateSolverOperators();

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

    public override ICellOperator<float> CreateSinglePrecisionOperator() => Round(_elimination, _stencils);

    public override (ICellOperator<float> Cycle, ICellOperator<float>? Rounded) CreateSolverOperators()
    {
        MixedBody body = _elimination.Body;
        if (_elimination.IsSoftened)
        {
            return (CreateSinglePrecisionOperator(), null);
        }

        // Stencils are faster still. They hold the true rows, and their rounding errors are not in equilibrium.
        bool hasStencils = body.World.Any(_stencils is not null);
        bool rounds = !hasStencils && SuitsRoundedProducts(body);
        if (NearbyMaterials.For(body) is not { } nearby)
        {
            var batches = new SinglePrecision<TDouble, TFloat>(_elimination, _arena);
            ICellOperator<float> same = FastestOn(body, _stencils, batches);
            return (!hasStencils && SuitsPlainSprings(body) ? WithPlainSprings(batches) : same, rounds ? same : null);
        }

        ICellOperator<float> cycle;
        using (var scratch = new Arena())
        {
            var elimination = new VertexElimination<TDouble>(nearby, scratch);
            cycle = Round(elimination, BlockStencils.Of(elimination));
        }

        return (cycle, rounds ? FastestOn(body, null, new(_elimination, _arena, refactors: true)) : null);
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

    // Collective. Among voids they cost no iterations. In a full solid they cost about as many as they save time.
    private static bool SuitsPlainSprings(MixedBody body) =>
        body.Method.HasSprings
        && body.Cells.HasVoids
        && body.Aspect() <= body.Tuning.MostAspectForPlainSprings
        && !body.World.Any(body.Materials.HasAnisotropicCells);

    private ICellOperator<float> Round(VertexElimination<TDouble> elimination, BlockStencils? stencils) =>
        FastestOn(elimination.Body, stencils, new SinglePrecision<TDouble, TFloat>(elimination, _arena));

    private VertexOperator<TFloat, float> WithPlainSprings(SinglePrecision<TDouble, TFloat> rounded) =>
        new(_elimination.Body, rounded.Batches, rounded.Count, _arena) { HasPlainSprings = true };

    private ICellOperator<float> FastestOn(MixedBody body, BlockStencils? stencils, SinglePrecision<TDouble, TFloat> rounded) =>
        CellOperator.Create<TFloat, float>(body, stencils, rounded.Batches, rounded.Count, _arena);
}
