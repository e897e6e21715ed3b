using System.Numerics;
using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// The vertices of one level as whole lines along x, shared out among the ranks in pencils. A line is stored with its
/// first value repeated after its last, for a periodic axis, and is padded to whole vectors.
/// </summary>
/// <param name="Counts">The vertices along each axis.</param>
/// <param name="Periodic">One for each periodic axis, else zero.</param>
/// <param name="PencilOf">Each rank's vertices.</param>
internal sealed record Lines(Index3 Counts, Index3 Periodic, Func<int, CellBox> PencilOf)
{
    /// <summary>One more line on every side.</summary>
    public static Index3 Rim => new(0, 1, 1);

    public int Stride => (Counts.X / Vector<double>.Count + 1) * Vector<double>.Count;

    /// <summary>The periods across the lines.</summary>
    public Index3 Periods => new(0, Periodic.Y * Counts.Y, Periodic.Z * Counts.Z);

    /// <summary>The same lines, with <paramref name="length"/> numbers on each.</summary>
    public static CellBox Sized(CellBox lines, int length) => new(lines.Start.With(0, 0), lines.End.With(0, length));

    /// <summary>The first point of each line.</summary>
    public static IEnumerable<Index3> Heads(CellBox lines) => Sized(lines, 1).Cells();

    public BoxArray Allocate(CellBox lines, int valuesPerVertex = 1) =>
        BoxArray.Over(Sized(lines, valuesPerVertex * Stride), Vector<double>.Count);
}
