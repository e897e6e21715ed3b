using System.Globalization;
using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Where an image's voxels lie, once each of its indices is laid along the nearest axis of the grid.</summary>
internal sealed class VoxelLayout
{
    private static readonly Index3[] Orders =
        [new(0, 1, 2), new(0, 2, 1), new(1, 0, 2), new(1, 2, 0), new(2, 0, 1), new(2, 1, 0)];

    private readonly GridAxis[] _axes = new GridAxis[3];
    private readonly bool[] _isReversed = new bool[3];

    /// <param name="size">The voxels along each index, the fastest first.</param>
    /// <param name="steps">From a voxel to the next, along each index.</param>
    /// <param name="firstCentre">The centre of the first voxel in the file.</param>
    public VoxelLayout(Index3 size, Vec3[] steps, Vec3 firstCentre)
    {
        double Cosine(int index, int axis) => Math.Abs(steps[index][axis]) / steps[index].Length;
        double volume = Math.Abs(steps[0].Cross(steps[1]).Dot(steps[2])) / steps.Aggregate(1.0, (all, s) => all * s.Length);
        if (!(volume > 0.01))
        {
            throw Senseless();
        }

        GridAxisOf = Orders.MaxBy(order => Cosine(0, order.X) + Cosine(1, order.Y) + Cosine(2, order.Z));
        for (int index = 0; index < 3; index++)
        {
            int axis = GridAxisOf[index];
            double width = Tidy(steps[index].Length);
            _isReversed[axis] = steps[index][axis] < 0;
            double low = Tidy(firstCentre[axis]) - width * (_isReversed[axis] ? size[index] - 0.5 : 0.5);
            if (!(Math.Abs(low) < 1e12 * width && width is > 1e-100 and < 1e100))
            {
                throw Senseless();
            }

            _axes[axis] = GridAxis.Uniform(size[index], size[index] * width, Math.Abs(low) < 1e-6 * width ? 0 : low);
            Tilt = Math.Max(Tilt, double.RadiansToDegrees(Math.Acos(Math.Min(1, Cosine(index, axis)))));
        }
    }

    /// <summary>The grid's axis for each index, the fastest first.</summary>
    public Index3 GridAxisOf { get; }

    /// <summary>The largest angle between an index and its axis, in degrees.</summary>
    public double Tilt { get; }

    public GridAxis this[int axis] => _axes[axis];

    /// <summary>The decimal that a single-precision number stands for, so that formats of either precision agree.</summary>
    public static double Tidy(double value) => (float)value == value
        ? double.Parse(((float)value).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : value;

    /// <summary>Whether the file runs from the high end of this axis of the grid to the low one.</summary>
    public bool IsReversed(int axis) => _isReversed[axis];

    private static FieldFault Senseless() =>
        new($"its header's spacing, origin or directions describe no grid. Correct them, or export the file again.");
}
