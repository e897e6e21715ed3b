using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Msmfe.Core.Simd;

/// <summary>512 bits of floats or doubles. Needs AVX-512.</summary>
internal readonly unsafe struct WideLanes<T>(Vector512<T> value) : ILanes<WideLanes<T>>
    where T : unmanaged
{
    private readonly Vector512<T> _value = value;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(Inline)]
    public static WideLanes<T> operator +(WideLanes<T> a, WideLanes<T> b) => new(a._value + b._value);

    [MethodImpl(Inline)]
    public static WideLanes<T> operator -(WideLanes<T> a, WideLanes<T> b) => new(a._value - b._value);

    [MethodImpl(Inline)]
    public static WideLanes<T> operator *(WideLanes<T> a, WideLanes<T> b) => new(a._value * b._value);

    [MethodImpl(Inline)]
    public static WideLanes<T> All(double value) =>
        new(typeof(T) == typeof(float) ? Vector512.Create((float)value).As<float, T>() : Vector512.Create(value).As<double, T>());

    [MethodImpl(Inline)]
    public static WideLanes<T> Broadcast(void* value) => new(Vector512.Create(*(T*)value));

    [MethodImpl(Inline)]
    public static WideLanes<T> Shift(WideLanes<T> before, WideLanes<T> values) => new(typeof(T) == typeof(float)
        ? Avx512F.AlignRight32(values._value.AsInt32(), before._value.AsInt32(), 15).As<int, T>()
        : Avx512F.AlignRight64(values._value.AsInt64(), before._value.AsInt64(), 7).As<long, T>());

    [MethodImpl(Inline)]
    public static WideLanes<T> MulAdd(WideLanes<T> a, WideLanes<T> b, WideLanes<T> c) => new(typeof(T) == typeof(float)
        ? Avx512F.FusedMultiplyAdd(a._value.AsSingle(), b._value.AsSingle(), c._value.AsSingle()).As<float, T>()
        : Avx512F.FusedMultiplyAdd(a._value.AsDouble(), b._value.AsDouble(), c._value.AsDouble()).As<double, T>());

    [MethodImpl(Inline)]
    public static WideLanes<T> Inverse(WideLanes<T> a) =>
        new(Vector512.AndNot(Vector512<T>.One / a._value, Vector512.Equals(a._value, Vector512<T>.Zero)));

    [MethodImpl(Inline)]
    public static WideLanes<T> Sqrt(WideLanes<T> a) => new(Vector512.Sqrt(a._value));

    [MethodImpl(Inline)]
    public static WideLanes<T> Min(WideLanes<T> a, WideLanes<T> b) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a._value, b._value), a._value, b._value));

    [MethodImpl(Inline)]
    public static WideLanes<T> LoadPermutation(byte* indices) => new(typeof(T) == typeof(float)
        ? Avx512F.ConvertToVector512Int32(Vector128.Load(indices)).As<int, T>()
        : Avx512F.ConvertToVector512Int64(Vector128.CreateScalarUnsafe(*(long*)indices).AsByte()).As<long, T>());

    [MethodImpl(Inline)]
    public static WideLanes<T> Permute(WideLanes<T> values, WideLanes<T> indices) => new(typeof(T) == typeof(float)
        ? Avx512F.PermuteVar16x32x2(values._value.AsSingle(), indices._value.AsInt32(), Vector512<float>.Zero).As<float, T>()
        : Avx512F.PermuteVar8x64x2(values._value.AsDouble(), indices._value.AsInt64(), Vector512<double>.Zero).As<double, T>());
}
