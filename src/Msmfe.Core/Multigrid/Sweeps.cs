using System.Numerics;
using Msmfe.Core.Memory;

namespace Msmfe.Core.Multigrid;

/// <summary>Which of a sweep's two steps are added to x.</summary>
[Flags]
internal enum Added
{
    None = 0,
    Old = 1,
    New = 2,
}

/// <summary>Writes D⁻¹ times a vector.</summary>
internal readonly unsafe struct ScaledCopy(float* source, float* target) : ISweep
{
    [MethodImpl(Inline)]
    public Vector<float> Read(long index) => Vector.Load(source + index);

    [MethodImpl(Inline)]
    public void Take(long index, Vector<float> scaled) => scaled.Store(target + index);

    [MethodImpl(Inline)]
    public void Prefetch(long index)
    {
        Cache.Prefetch(source + index);
        Cache.Prefetch(target + index);
    }

    public float ReadAgain(long index) => source[index];

    public void TakeMore(long index, float scaled) => target[index] += scaled;
}

/// <summary>Rounds the residual, and takes the first step from x = 0.</summary>
internal readonly unsafe struct FirstStep(double* source, double scale, float* r, float* step, float gain) : ISweep
{
    [MethodImpl(Inline)]
    public Vector<float> Read(long index)
    {
        Vector<float> value = Vector.Narrow(
            scale * Vector.Load(source + index), scale * Vector.Load(source + index + Vector<double>.Count));
        value.Store(r + index);
        return value;
    }

    [MethodImpl(Inline)]
    public void Take(long index, Vector<float> scaled) => (gain * scaled).Store(step + index);

    [MethodImpl(Inline)]
    public void Prefetch(long index)
    {
        Cache.Prefetch(source + index);
        Cache.Prefetch(r + index);
        Cache.Prefetch(step + index);
    }

    public float ReadAgain(long index) => r[index];

    public void TakeMore(long index, float scaled) => step[index] += gain * scaled;
}

/// <summary>Takes the second step, and starts x as the sum of both.</summary>
internal readonly unsafe struct SecondStep(float* r, float* step, float* x, float keep, float gain) : ISweep
{
    [MethodImpl(Inline)]
    public Vector<float> Read(long index) => Vector.Load(r + index);

    [MethodImpl(Inline)]
    public void Take(long index, Vector<float> scaled)
    {
        Vector<float> old = Vector.Load(step + index);
        Vector<float> next = keep * old + gain * scaled;
        (old + next).Store(x + index);
        next.Store(step + index);
    }

    [MethodImpl(Inline)]
    public void Prefetch(long index)
    {
        Cache.Prefetch(r + index);
        Cache.Prefetch(step + index);
        Cache.Prefetch(x + index);
    }

    public float ReadAgain(long index) => r[index];

    public void TakeMore(long index, float scaled)
    {
        step[index] += gain * scaled;
        x[index] += gain * scaled;
    }
}

/// <summary>Takes a step, and adds it or the old one to x. The coarse correction counts as a step.</summary>
internal readonly unsafe struct NextStep(float* r, float* step, float* x, float keep, float gain, Added added) : ISweep
{
    [MethodImpl(Inline)]
    public Vector<float> Read(long index) => Vector.Load(r + index);

    [MethodImpl(Inline)]
    public void Take(long index, Vector<float> scaled)
    {
        Vector<float> old = Vector.Load(step + index);
        Vector<float> next = keep * old + gain * scaled;
        next.Store(step + index);
        if (added != Added.None)
        {
            (Vector.Load(x + index) + (added == Added.Old ? old : added == Added.New ? next : old + next)).Store(x + index);
        }
    }

    [MethodImpl(Inline)]
    public void Prefetch(long index)
    {
        Cache.Prefetch(r + index);
        Cache.Prefetch(step + index);
        if (added != Added.None)
        {
            Cache.Prefetch(x + index);
        }
    }

    public float ReadAgain(long index) => r[index];

    public void TakeMore(long index, float scaled)
    {
        step[index] += gain * scaled;
        x[index] += (added & Added.New) == 0 ? 0 : gain * scaled;
    }
}

/// <summary>Adds the old step and the last one to x.</summary>
internal readonly unsafe struct LastStep(float* r, float* step, float* x, float keep, float gain) : ISweep
{
    [MethodImpl(Inline)]
    public Vector<float> Read(long index) => Vector.Load(r + index);

    [MethodImpl(Inline)]
    public void Take(long index, Vector<float> scaled) =>
        (Vector.Load(x + index) + (1 + keep) * Vector.Load(step + index) + gain * scaled).Store(x + index);

    [MethodImpl(Inline)]
    public void Prefetch(long index)
    {
        Cache.Prefetch(r + index);
        Cache.Prefetch(step + index);
        Cache.Prefetch(x + index);
    }

    public float ReadAgain(long index) => r[index];

    public void TakeMore(long index, float scaled) => x[index] += gain * scaled;
}
