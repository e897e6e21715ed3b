using Msmfe.Core.Algebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>
/// What any discretization recovers in a body's cells, in the solver's units. <see cref="ResultField"/> turns these into the
/// fields that users read.
/// </summary>
/// <param name="memory">Holds the vectors. They outlive their simulation, and go when the last reader lets go of them.</param>
internal abstract class CellResults(Body body, Arena memory) : ICellResults, IPointResults
{
    public Body Body => body;

    public CellVector<double> Displacement { get; protected init; }

    public CellVector<double> Rotation { get; protected init; }

    /// <summary>It has no components unless the method scales its rotation.</summary>
    public CellVector<double> ScaledRotation { get; protected init; }

    /// <summary>In the order xx, yy, zz, xy, yz, xz.</summary>
    public CellVector<double> Stress { get; } = new(memory, body.Cells, 6);

    /// <summary>
    /// The total strain's tensor components, in the same order. It has no components where Hooke's law gives it from the stress.
    /// </summary>
    public CellVector<double> Strain { get; protected set; }

    /// <summary>The uniform part E of the strain, which the load imposes. The recovery's displacement lacks its E x.</summary>
    public SymmetricTensor ImposedStrain { get; protected set; }

    public CellVector<double> PeakVonMises { get; } = new(memory, body.Cells, 1);

    /// <summary>In the user's units; null if there is none.</summary>
    public SwellingLoad? PorePressure { get; private set; }

    /// <summary>The same times Biot's coefficient.</summary>
    public SwellingLoad? BiotPressure { get; private set; }

    /// <summary>In the user's units. It has no components unless the flow was solved for.</summary>
    public CellVector<double> DarcyFlux { get; private set; }

    /// <summary>By pore, in the user's units; null unless the body traps a fluid.</summary>
    public double[]? FluidPressures { get; set; }

    public CellVector<double> EnergyDensity { get; } = new(memory, body.Cells, 1);

    /// <summary>Per volume. It has no components unless a bracket has found it.</summary>
    public CellVector<double> ErrorEnergy { get; private set; }

    public Grid Grid => body.Grid;

    public Partition Partition => body.Block.Partition;

    public CellBox Block => body.Block.Owned;

    public IReadOnlyList<ResultField> Fields =>
        [.. ResultField.All.Where(candidate => candidate.IsWritten?.Invoke(this) ?? true)];

    public void ReadRow(ResultField field, int j, int k, Span<double> values)
    {
        field.Read(this, j, k, values);
        KeepMemoryUntilHere();
    }

    public virtual void ReadPointRow(int j, int k, Span<double> displacements)
    {
        PointDisplacement.ReadRow(this, j, k, displacements);
        KeepMemoryUntilHere();
    }

    /// <summary>Makes room for <see cref="ErrorEnergy"/>, and returns it.</summary>
    public CellVector<double> NewErrorEnergy() => ErrorEnergy = NewVector(1);

    /// <summary>Takes a pore pressure that was solved for, and returns room for its <see cref="DarcyFlux"/>.</summary>
    /// <param name="pressure">By entry, in the user's units.</param>
    /// <param name="timesBiot">The same times Biot's coefficient.</param>
    public CellVector<double> KeepFlow(double[] pressure, double[] timesBiot)
    {
        PorePressure = new SwellingLoad(pressure);
        BiotPressure = new SwellingLoad(timesBiot);
        return DarcyFlux = NewVector(3);
    }

    /// <summary>Zero at a place that lies in no sealed pore.</summary>
    public double FluidPressureAt(int place) =>
        FluidPressures is not null && body.Pores!.PoreAt[place] is >= 0 and int pore ? FluidPressures[pore] : 0;

    /// <summary>The total strain of the solid cell at a place.</summary>
    [MethodImpl(Inline)]
    public SymmetricTensor StrainAt(int place, int entry) => Strain.Components > 0
        ? SymmetricTensor.At(Strain, entry)
        : body.Units.Modulus * Hooke.Strain(body.Materials.At(place), SymmetricTensor.At(Stress, entry));

    /// <inheritdoc cref="ICellInterior.NewBatch"/>
    public PointBatch NewBatch() => body.Fields.NewBatch();

    /// <inheritdoc cref="ICellInterior.AddPoint"/>
    public void AddPoint(PointBatch batch, Index3 cell, Vec3 position) =>
        batch.Add(position, Grid.Centre(cell), body.Block.Padded.Offset(cell));

    /// <summary>Collective.</summary>
    protected void KeepPorePressure(Loading loading)
    {
        BiotPressure = loading.PorePressure;
        PorePressure = loading.Case.Load.PorePressure is { } pressure
            ? body.World.Together(() => new SwellingLoad(body, pressure, _ => 1))
            : null;
    }

    /// <summary>A vector of zeros that lasts as long as the others.</summary>
    protected CellVector<double> NewVector(int components) => new(memory, body.Cells, components);

    /// <summary>To be called after reading a vector, or the collector might free it during the reading.</summary>
    protected void KeepMemoryUntilHere() => GC.KeepAlive(memory);
}
