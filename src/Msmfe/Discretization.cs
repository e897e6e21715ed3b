using System.Runtime.Intrinsics.X86;
using Msmfe.Elimination;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Recovery;
using Msmfe.Results;
using Msmfe.Runtime;
using Msmfe.Simd;

namespace Msmfe;

/// <summary>A body's eliminated vertices and all that works on them. It hides the SIMD width from the rest.</summary>
internal abstract class Discretization
{
    public abstract ICellOperator<double> Operator { get; }

    /// <summary>Does not communicate.</summary>
    public static Discretization Create(Body body, bool portable, Arena arena) =>
        !portable && Avx512F.IsSupported
            ? new Discretization<WideLanes<double>, WideLanes<float>>(body, arena)
            : new Discretization<PortableLanes<double>, PortableLanes<float>>(body, arena);

    public abstract ICellOperator<float> CreateSinglePrecisionOperator();

    /// <summary>Adds b to a vector of zeros. Does not communicate.</summary>
    public abstract void BuildRightHandSide(Loading loading, CellVector<double> b);

    /// <summary>Fills the results from their unknowns, whose ghosts must be up to date. Does not communicate.</summary>
    public abstract void Recover(Loading loading, CellResults cells, RecoveryTotals totals, Arena scratch);

    /// <summary>Collective.</summary>
    public abstract IReducedSystem Assemble(CellVector<double> b);
}

internal sealed unsafe class Discretization<TDouble, TFloat> : Discretization
    where TDouble : unmanaged, ILanes<TDouble>
    where TFloat : unmanaged, ILanes<TFloat>
{
    private readonly VertexElimination<TDouble> _elimination;
    private readonly Arena _arena;

    public Discretization(Body body, Arena arena)
    {
        (_elimination, _arena) = (new VertexElimination<TDouble>(body, arena), arena);
        Operator = new VertexOperator<TDouble, double>(body, _elimination.Batches, _elimination.Count, arena);
    }

    public override ICellOperator<double> Operator { get; }

    public override ICellOperator<float> CreateSinglePrecisionOperator()
    {
        var rounded = new SinglePrecision<TDouble, TFloat>(_elimination, _arena);
        return new VertexOperator<TFloat, float>(_elimination.Body, rounded.Batches, rounded.Count, _arena);
    }

    public override void BuildRightHandSide(Loading loading, CellVector<double> b) => RightHandSide.Build(_elimination, loading, b);

    public override void Recover(Loading loading, CellResults cells, RecoveryTotals totals, Arena scratch) =>
        new StressRecovery<TDouble>(_elimination.Body, loading, cells, totals, scratch).Run(_elimination);

    public override IReducedSystem Assemble(CellVector<double> b) => new AssembledSystem<TDouble>(_elimination, b);
}
