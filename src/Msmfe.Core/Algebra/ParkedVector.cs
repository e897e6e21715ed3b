using Msmfe.Core.Memory;

namespace Msmfe.Core.Algebra;

/// <summary>Halves a vector's memory while nobody reads it. Disposal brings it back, to single precision.</summary>
internal sealed unsafe class ParkedVector : IDisposable
{
    private readonly Arena _memory = new();
    private readonly CellVector<double> _vector;
    private readonly CellVector<float> _rounded;
    private readonly double _unit;

    public ParkedVector(CellVector<double> vector)
    {
        _vector = vector;
        _unit = vector.LargestMagnitude() is > 0 and double largest ? largest : 1;
        _rounded = new CellVector<float>(_memory.TakeInFull<float>(vector.Length), vector.Stride, vector.Components);
        vector.Narrow(1 / _unit, _rounded);
        vector.Forget();
    }

    public void Dispose()
    {
        _vector.Recall();
        _rounded.Widen(_unit, _vector);
        _memory.Dispose();
    }
}
