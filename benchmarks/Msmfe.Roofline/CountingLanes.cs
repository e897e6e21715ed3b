using Msmfe.Core.Simd;

namespace Msmfe.Roofline;

/// <summary>One lane that counts the floating-point operations of the kernels that run on it, and computes nothing.</summary>
internal readonly unsafe struct CountingLanes : ILanes<CountingLanes>
{
    private readonly double _size;

    private CountingLanes(int operations)
    {
        Operations += operations;
        _size = Operations;
    }

    public static long Operations { get; private set; }

    public static int Count => 1;

    public static CountingLanes operator +(CountingLanes a, CountingLanes b) => new(1);

    public static CountingLanes operator -(CountingLanes a, CountingLanes b) => new(1);

    public static CountingLanes operator *(CountingLanes a, CountingLanes b) => new(1);

    public static CountingLanes All(double value) => default;

    public static CountingLanes Broadcast(void* value) => default;

    public static CountingLanes Shift(CountingLanes before, CountingLanes values) => default;

    public static CountingLanes MulAdd(CountingLanes a, CountingLanes b, CountingLanes c) => new(2);

    public static CountingLanes Inverse(CountingLanes a) => new(1);

    public static CountingLanes Sqrt(CountingLanes a) => new(1);

    public static CountingLanes Min(CountingLanes a, CountingLanes b) => new(1);

    public static CountingLanes LoadPermutation(byte* indices) => default;

    public static CountingLanes Permute(CountingLanes values, CountingLanes indices) => default;

    public override string ToString() => $"operation {_size}";
}
