using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>Values by a solid cell's entry, for readers that pass over a field often and should not copy it.</summary>
internal sealed unsafe class EntryField : IDisposable
{
    private readonly CellVector<double> _values;
    private readonly int _count;
    private readonly Arena? _ownMemory;
    private readonly CellResults? _lender;

    /// <summary>A field of zeros, to be filled.</summary>
    public EntryField(CellNumbering cells, int components)
    {
        _ownMemory = new Arena();
        _values = new CellVector<double>(_ownMemory, cells, components);
        _count = cells.Count;
    }

    private EntryField(CellResults lender, CellVector<double> values)
    {
        _lender = lender;
        _values = values;
        _count = lender.Body.Cells.Count;
    }

    /// <summary>The factor that takes the values to the user's units.</summary>
    public double Unit { get; private init; } = 1;

    public ref double this[int component, int entry]
    {
        [MethodImpl(Inline)]
        get => ref _values[component, entry];
    }

    /// <summary>Its ghosts are up to date.</summary>
    public static EntryField DisplacementOf(CellResults results) => new(results, results.Displacement);

    public static EntryField StressOf(CellResults results) => new(results, results.Stress) { Unit = results.Body.Units.Stress };

    public static EntryField ErrorEnergyOf(CellResults results) =>
        new(results, results.ErrorEnergy) { Unit = results.Body.Units.Stress * results.Body.Units.Strain };

    public Span<double> Component(int component) => new(_values.Component(component), _count);

    [MethodImpl(Inline)]
    public Vec3 VectorAt(int entry) => _values.VectorAt(entry);

    [MethodImpl(Inline)]
    public SymmetricTensor TensorAt(int entry) => SymmetricTensor.At(_values, entry);

    /// <summary>Until this call, the collector leaves the results that lend their values alone.</summary>
    public void Dispose()
    {
        _ownMemory?.Dispose();
        GC.KeepAlive(_lender);
    }
}
