using Msmfe.Core.Memory;

namespace Msmfe.Core.Algebra;

/// <summary>
/// The work space of a solve. A solver and its preconditioner borrow scratch vectors from it in turn, and so share their
/// memory without knowing of each other.
/// </summary>
internal sealed unsafe class VectorPool : IDisposable
{
    private readonly Arena _memory = new();
    private readonly List<CellVector<double>> _idle = [];

    // The collector would leave those of several solves lying about, so they are used again.
    private readonly List<double[]> _arrays = [];
    private int _arraysInUse;

    /// <summary>A vector of zeros that lasts until <see cref="Release"/>.</summary>
    public CellVector<T> Take<T>(VectorLayout layout)
        where T : unmanaged => layout.NewVector<T>(_memory);

    /// <summary>Zeros that last until <see cref="Release"/>.</summary>
    public double* TakeValues(int length) => _memory.TakeInFull<double>(length);

    /// <summary>An array of zeros that lasts until <see cref="Release"/>.</summary>
    public double[] TakeArray(int length)
    {
        if (_arraysInUse == _arrays.Count || _arrays[_arraysInUse].Length != length)
        {
            _arrays.Insert(_arraysInUse, new double[length]);
        }
        else
        {
            Array.Clear(_arrays[_arraysInUse]);
        }

        return _arrays[_arraysInUse++];
    }

    /// <summary>A vector that may hold anything, even in its padding, until the loan is disposed of.</summary>
    public Loan Borrow(VectorLayout layout)
    {
        for (int n = _idle.Count - 1; n >= 0; n--)
        {
            CellVector<double> vector = _idle[n];
            if (vector.Components == layout.Components && vector.Stride == CellVector<double>.StrideFor(layout.Entries))
            {
                _idle.RemoveAt(n);
                return new Loan(this, vector);
            }
        }

        return new Loan(this, Take<double>(layout));
    }

    /// <summary>A vector that may hold anything, and lasts until <see cref="Release"/>. It reuses an idle one.</summary>
    public CellVector<double> Keep(VectorLayout layout) => Borrow(layout).Vector;

    /// <summary>Gives all the native memory back to the system. No vector may be in use. The pool can be used again.</summary>
    public void Release()
    {
        _idle.Clear();
        _arraysInUse = 0;
        _memory.Dispose();
    }

    public void Dispose() => Release();

    private void Return(CellVector<double> vector)
    {
        if (GuardedBlocks.Requested != GuardSide.None)
        {
            new Span<double>(vector.Values, checked((int)vector.Length)).Fill(double.NaN);
        }

        _idle.Add(vector);
    }

    internal readonly struct Loan(VectorPool pool, CellVector<double> vector) : IDisposable
    {
        public CellVector<double> Vector => vector;

        public void Dispose() => pool.Return(vector);
    }
}
