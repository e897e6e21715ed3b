using System.Numerics;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>A rank's pencil of a box, stored so that each SIMD lane serves one line along the axis.</summary>
internal sealed unsafe class LineBundle
{
    // The vectors of lines that a product keeps in registers.
    private const int Together = 4;

    private readonly Pencils _pencils;
    private readonly double[] _copy;

    public LineBundle(Pencils pencils, int axis)
    {
        _pencils = pencils;
        Index3 size = pencils.Own.Size;
        int first = axis == 0 ? 1 : 0;
        int second = axis == 2 ? 1 : 2;
        int group = Together * Vector<double>.Count;
        Length = size[axis];
        Stride = (size[first] * size[second] + group - 1) / group * group;
        Index3 strides = default(Index3).With(first, 1).With(second, size[first]).With(axis, Stride);
        Values = new BoxArray(new double[Length * Stride], pencils.Own, strides);
        _copy = new double[Length * group];
    }

    /// <summary>The points on a line.</summary>
    public int Length { get; }

    /// <summary>From one point of a line to the next: the number of lines, padded to whole vectors.</summary>
    public int Stride { get; }

    public BoxArray Values { get; }

    /// <summary>Collective.</summary>
    public void Gather(BoxArray block) => _pencils.Gather(block, Values);

    /// <summary>Collective.</summary>
    public void Scatter(BoxArray block, bool add) => _pencils.Scatter(Values, block, add);

    /// <summary>Multiplies each line by a square matrix that is stored by rows, or by its transpose.</summary>
    public void Multiply(double[] matrix, bool transposed)
    {
        int lanes = Vector<double>.Count;
        int group = Together * lanes;
        int length = Length;
        (int rowStep, int columnStep) = transposed ? (1, length) : (length, 1);
        fixed (double* entries = matrix, values = Values.Values, copy = _copy)
        {
            for (int line = 0; line < Stride; line += group)
            {
                for (int point = 0; point < length; point++)
                {
                    Values.Values.AsSpan(point * Stride + line, group).CopyTo(_copy.AsSpan(point * group));
                }

                for (int row = 0; row < length; row++)
                {
                    Vector<double> a = default, b = default, c = default, d = default;
                    double* entry = entries + row * rowStep;
                    for (double* source = copy; source < copy + length * group; source += group, entry += columnStep)
                    {
                        var weight = new Vector<double>(*entry);
                        a += weight * Vector.Load(source);
                        b += weight * Vector.Load(source + lanes);
                        c += weight * Vector.Load(source + 2 * lanes);
                        d += weight * Vector.Load(source + 3 * lanes);
                    }

                    double* target = values + row * Stride + line;
                    a.Store(target);
                    b.Store(target + lanes);
                    c.Store(target + 2 * lanes);
                    d.Store(target + 3 * lanes);
                }
            }
        }
    }
}
