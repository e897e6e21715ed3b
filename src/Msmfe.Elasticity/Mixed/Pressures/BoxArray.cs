using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>One number at each point of a box, addressed by the points' global indices.</summary>
internal readonly record struct BoxArray(double[] Values, CellBox Box, Index3 Strides)
{
    public ref double this[Index3 point] => ref Values[Offset(point)];

    /// <summary>Zeros, with x fastest, and <paramref name="spare"/> more at the end for vector loads to run into.</summary>
    public static BoxArray Over(CellBox box, int spare = 0) => Over(box, new double[box.Count + spare]);

    public static BoxArray Over(CellBox box, double[] values) =>
        new(values, box, new Index3(1, box.Size.X, box.Size.X * box.Size.Y));

    public int Offset(Index3 point) =>
        (point.X - Box.Start.X) * Strides.X + (point.Y - Box.Start.Y) * Strides.Y + (point.Z - Box.Start.Z) * Strides.Z;

    /// <summary>The same numbers, seen from a frame whose x is <paramref name="axis"/>.</summary>
    public BoxArray Turned(int axis) => new(Values, Box.Turned(axis), Strides.Turned(axis));

    /// <summary>The same numbers, with their indices moved by <paramref name="shift"/>.</summary>
    public BoxArray Moved(Index3 shift) => this with { Box = Box.Moved(shift) };

    /// <summary>Copies or adds the numbers in a box.</summary>
    public void MoveTo(BoxArray target, CellBox box, bool add)
    {
        double[] from = Values;
        double[] to = target.Values;
        int length = box.Size.X;
        int fromStep = Strides.X;
        int toStep = target.Strides.X;
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            for (int j = box.Start.Y; j < box.End.Y; j++)
            {
                Index3 first = new(box.Start.X, j, k);
                int read = Offset(first);
                int write = target.Offset(first);
                if (!add && fromStep == 1 && toStep == 1)
                {
                    from.AsSpan(read, length).CopyTo(to.AsSpan(write));
                    continue;
                }

                for (int i = 0; i < length; i++, read += fromStep, write += toStep)
                {
                    to[write] = add ? to[write] + from[read] : from[read];
                }
            }
        }
    }
}

/// <summary>Arithmetic on boxes of indices. An empty box stays empty.</summary>
internal static class Boxes
{
    /// <summary>From a cell's lowest corner to each of its eight.</summary>
    public static Index3 Corner(int corner) => new(corner & 1, corner >> 1 & 1, corner >> 2);

    public static Index3 Turned(this Index3 index, int axis) => new(index[axis], index[(axis + 1) % 3], index[(axis + 2) % 3]);

    public static CellBox Turned(this CellBox box, int axis) => new(box.Start.Turned(axis), box.End.Turned(axis));

    public static CellBox Moved(this CellBox box, Index3 shift) => new(box.Start + shift, box.End + shift);

    public static CellBox Grown(this CellBox box, Index3 below, Index3 above) =>
        box.Count == 0 ? default : new CellBox(box.Start - below, box.End + above);

    public static CellBox Within(this CellBox box, CellBox other)
    {
        Index3 start = Index3.Of(axis => Math.Max(box.Start[axis], other.Start[axis]));
        Index3 end = Index3.Of(axis => Math.Min(box.End[axis], other.End[axis]));
        return start.X < end.X && start.Y < end.Y && start.Z < end.Z ? new CellBox(start, end) : default;
    }
}
