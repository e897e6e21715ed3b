using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Msmfe.Core.Simd;

/// <summary>The runtime's own vector of floats or doubles: 256 bits with AVX2, and 128 with SSE or NEON.</summary>
internal readonly unsafe struct PortableLanes<T>(Vector<T> value) : ILanes<PortableLanes<T>>
    where T : unmanaged
{
    private readonly Vector<T> _value = value;

    public static int Count => Vector<T>.Count;

    [MethodImpl(Inline)]
    public static PortableLanes<T> operator +(PortableLanes<T> a, PortableLanes<T> b) => new(a._value + b._value);

    [MethodImpl(Inline)]
    public static PortableLanes<T> operator -(PortableLanes<T> a, PortableLanes<T> b) => new(a._value - b._value);

    [MethodImpl(Inline)]
    public static PortableLanes<T> operator *(PortableLanes<T> a, PortableLanes<T> b) => new(a._value * b._value);

    [MethodImpl(Inline)]
    public static PortableLanes<T> All(double value) =>
        new(typeof(T) == typeof(float) ? Vector.Create((float)value).As<float, T>() : Vector.Create(value).As<double, T>());

    [MethodImpl(Inline)]
    public static PortableLanes<T> Broadcast(void* value) => new(Vector.Create(*(T*)value));

    // The last lane is replaced, and then the lanes are rotated, as 32-bit words.
    [MethodImpl(Inline)]
    public static PortableLanes<T> Shift(PortableLanes<T> before, PortableLanes<T> values)
    {
        Vector<T> isLast = Vector.Equals(Vector<T>.Indices, All(Count - 1)._value);
        Vector<int> words = Vector.ConditionalSelect(isLast, before._value, values._value).As<T, int>();
        return new((Vector<byte>.Count == Vector256<byte>.Count
            ? (typeof(T) == typeof(float)
                ? Vector256.Shuffle(words.AsVector256(), Vector256.Create(7, 0, 1, 2, 3, 4, 5, 6))
                : Vector256.Shuffle(words.AsVector256(), Vector256.Create(6, 7, 0, 1, 2, 3, 4, 5))).AsVector()
            : (typeof(T) == typeof(float)
                ? Vector128.Shuffle(words.AsVector128(), Vector128.Create(3, 0, 1, 2))
                : Vector128.Shuffle(words.AsVector128(), Vector128.Create(2, 3, 0, 1))).AsVector()).As<int, T>());
    }

    [MethodImpl(Inline)]
    public static PortableLanes<T> MulAdd(PortableLanes<T> a, PortableLanes<T> b, PortableLanes<T> c) => new(
        !Fma.IsSupported && !AdvSimd.Arm64.IsSupported ? a._value * b._value + c._value
        : typeof(T) == typeof(float)
            ? Vector.FusedMultiplyAdd(a._value.As<T, float>(), b._value.As<T, float>(), c._value.As<T, float>()).As<float, T>()
            : Vector.FusedMultiplyAdd(a._value.As<T, double>(), b._value.As<T, double>(), c._value.As<T, double>())
                .As<double, T>());

    [MethodImpl(Inline)]
    public static PortableLanes<T> Inverse(PortableLanes<T> a) =>
        new(Vector.AndNot(Vector<T>.One / a._value, Vector.Equals(a._value, Vector<T>.Zero)));

    [MethodImpl(Inline)]
    public static PortableLanes<T> Sqrt(PortableLanes<T> a) => new(Vector.SquareRoot(a._value));

    [MethodImpl(Inline)]
    public static PortableLanes<T> Min(PortableLanes<T> a, PortableLanes<T> b) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a._value, b._value), a._value, b._value));

    [MethodImpl(Inline)]
    public static PortableLanes<T> LoadPermutation(byte* indices)
    {
        long bytes = Count == 8 ? *(long*)indices : Count == 4 ? *(uint*)indices : *(ushort*)indices;
        Vector<uint> words = Vector.WidenLower(Vector.WidenLower(Vector128.CreateScalarUnsafe(bytes).AsByte().AsVector()));
        return new(typeof(T) == typeof(float) ? words.As<uint, T>() : Vector.WidenLower(words).As<ulong, T>());
    }

    [MethodImpl(Inline)]
    public static PortableLanes<T> Permute(PortableLanes<T> values, PortableLanes<T> indices)
    {
        if (Vector<byte>.Count == Vector256<byte>.Count)
        {
            Vector256<T> from = values._value.AsVector256(), by = indices._value.AsVector256();
            return new(typeof(T) == typeof(float)
                ? Vector256.Shuffle(from.AsSingle(), by.AsInt32()).As<float, T>().AsVector()
                : Vector256.Shuffle(from.AsDouble(), by.AsInt64()).As<double, T>().AsVector());
        }

        Vector128<T> source = values._value.AsVector128(), lanes = indices._value.AsVector128();
        return new(typeof(T) == typeof(float)
            ? Vector128.Shuffle(source.AsSingle(), lanes.AsInt32()).As<float, T>().AsVector()
            : Vector128.Shuffle(source.AsDouble(), lanes.AsInt64()).As<double, T>().AsVector());
    }
}
