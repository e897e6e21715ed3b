using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Profiling;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>Is shown a solid cell, and the <see cref="Modes"/> of a vector in it.</summary>
internal delegate void ModeVisitor(Index3 cell, int place, int entry, Span<Vec3> modes);

/// <summary>A body's trilinear elements and all that works on them. It hides the SIMD width from the rest.</summary>
internal abstract class Elements
{
    public abstract ICellOperator<double> Operator { get; }

    public abstract ICellOperator<float> SinglePrecisionOperator { get; }

    public abstract PointDiagonal Diagonal { get; }

    public abstract NodeAverage Average { get; }

    public static Elements Create(
        Body body, NodeNumbering nodes, NodeSupports supports, Stiffnesses stiffnesses, bool portable, Arena arena) =>
        !portable && Avx512F.IsSupported
            ? new Elements<WideLanes<double>, WideLanes<float>>(body, nodes, supports, stiffnesses, arena)
            : new Elements<PortableLanes<double>, PortableLanes<float>>(body, nodes, supports, stiffnesses, arena);

    /// <inheritdoc cref="ElementOperator{TLanes, T}.AddAllRows"/>
    public abstract void AddAllRows(double factor, CellVector<double> x, CellVector<double> y, ProfileEntry traffic);

    /// <summary>Shows the coefficients a_m of a displacement in each owned cell. Its ghosts must be up to date.</summary>
    public abstract void ReadModes(CellVector<double> displacement, ModeVisitor visit);

    /// <summary>
    /// Adds a load to the nodes. For each cell that touches them, the visitor adds the load's work on each mode to zeros.
    /// </summary>
    public abstract void AddLoads(CellVector<double> forces, ModeVisitor write);
}

internal sealed unsafe class Elements<TDouble, TFloat> : Elements
    where TDouble : unmanaged, ILanes<TDouble>
    where TFloat : unmanaged, ILanes<TFloat>
{
    private const int Length = 3 * Modes.Count;

    private readonly NodeNumbering _nodes;
    private readonly ElementBatches<TDouble, double> _batches;
    private readonly ElementOperator<TDouble, double> _operator;

    public Elements(Body body, NodeNumbering nodes, NodeSupports supports, Stiffnesses stiffnesses, Arena arena)
    {
        _nodes = nodes;
        _batches = new ElementBatches<TDouble, double>(body, nodes, stiffnesses, arena);
        _operator = new ElementOperator<TDouble, double>(_batches, nodes, supports);
        var rounded = new ElementBatches<TFloat, float>(body, nodes, stiffnesses, arena);
        SinglePrecisionOperator = new ElementOperator<TFloat, float>(rounded, nodes, supports);
        Diagonal = NodeDiagonal.Of(rounded, new VectorLayout(nodes, 3), supports, arena);
        Average = new NodeAverage<TFloat>(rounded, nodes, supports, arena);
    }

    public override ICellOperator<double> Operator => _operator;

    public override ICellOperator<float> SinglePrecisionOperator { get; }

    public override PointDiagonal Diagonal { get; }

    public override NodeAverage Average { get; }

    public override void AddAllRows(double factor, CellVector<double> x, CellVector<double> y, ProfileEntry traffic) =>
        _operator.AddAllRows(factor, x, y, traffic);

    public override void ReadModes(CellVector<double> displacement, ModeVisitor visit)
    {
        TDouble* lanes = stackalloc TDouble[Length];
        Vec3* modes = stackalloc Vec3[Modes.Count];
        CellBox owned = _nodes.Block.Owned;
        SolidCells cells = _nodes.Cells.SolidIn(_nodes.TouchingCells);
        for (ElementBatch* batch = _batches.First; batch < _batches.End; batch++)
        {
            ModeTransform<TDouble, double>.Gather(batch, displacement.Values, displacement.Stride, lanes);
            for (int lane = 0; lane < batch->Cells && cells.MoveNext(); lane++)
            {
                (Index3 cell, int place, int entry) = cells.Current;
                if (owned.Contains(cell))
                {
                    for (int n = 0; n < Length; n++)
                    {
                        ((double*)modes)[n] = 0.125 * ((double*)(lanes + n))[lane];
                    }

                    visit(cell, place, entry, new Span<Vec3>(modes, Modes.Count));
                }
            }
        }
    }

    public override void AddLoads(CellVector<double> forces, ModeVisitor write)
    {
        TDouble* lanes = stackalloc TDouble[Length];
        Vec3* modes = stackalloc Vec3[Modes.Count];
        SolidCells cells = _nodes.Cells.SolidIn(_nodes.TouchingCells);
        for (ElementBatch* batch = _batches.First; batch < _batches.End; batch++)
        {
            for (int lane = 0; lane < batch->Cells && cells.MoveNext(); lane++)
            {
                (Index3 cell, int place, int entry) = cells.Current;
                var work = new Span<Vec3>(modes, Modes.Count);
                work.Clear();
                write(cell, place, entry, work);
                for (int n = 0; n < Length; n++)
                {
                    ((double*)(lanes + n))[lane] = 0.125 * ((double*)modes)[n];
                }
            }

            ModeTransform<TDouble, double>.Scatter(batch, lanes, forces.Values, forces.Stride);
        }
    }
}
