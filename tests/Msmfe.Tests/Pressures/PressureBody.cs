using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Pressures;

namespace Msmfe.Tests.Pressures;

/// <summary>A pattern of incompressible cells with its face-mean form, written plainly over the whole grid.</summary>
internal sealed class PressureBody(Index3 cells, string periodicAxes, Func<Index3, bool> isRubber)
{
    private const double Compressibility = 1e-9;

    private readonly Index3 _periods =
        Index3.Of(axis => periodicAxes.Contains("xyz"[axis], StringComparison.Ordinal) ? cells[axis] : 0);

    public CellBox Vertices => new(default, Index3.Of(axis => _periods[axis] > 0 ? cells[axis] : cells[axis] + 1));

    private IEnumerable<Index3> Rubber => new CellBox(default, cells).Cells().Where(isRubber);

    /// <summary>A site for each vertex that the rank owns, x fastest.</summary>
    public PressureSpace On(ICommunicator world, Profiler? profiler = null)
    {
        bool IsRubber(Index3 unwrapped) =>
            Index3.Of(axis => _periods[axis] > 0 ? (unwrapped[axis] + cells[axis]) % cells[axis] : unwrapped[axis]) is var cell
            && new CellBox(default, cells).Contains(cell) && isRubber(cell);
        PressureSite SiteAt(Index3 vertex)
        {
            int[] around = [.. Enumerable.Range(0, 8).Where(c => IsRubber(VertexGroup.CellAt(vertex, c)))];
            double compliance = Compressibility * around.Length;
            return new PressureSite(vertex, 0, (byte)around.Sum(c => 1 << c), compliance, compliance);
        }

        Partition partition = Partition.Even(Vertices.Size, world.Size);
        PressureSite[] sites = [.. partition.BlockOf(world.Rank).Cells().Select(SiteAt)];
        return new PressureSpace(
            world, partition.BlockOf, _periods, sites, cell => IsRubber(cell) ? 1 : 0, profiler ?? new Profiler());
    }

    public double[] Part(double[] whole, CellBox box) => [.. box.Cells().Select(vertex => whole[Vertices.Offset(vertex)])];

    public double[] Apply(double[] pressure)
    {
        double[] image = new double[pressure.Length];
        foreach (Index3 cell in Rubber)
        {
            int[] corners = Corners(cell);
            for (int face = 0; face < 6; face++)
            {
                int[] onFace = [.. corners.Where((_, corner) => (corner >> face / 2 & 1) == face % 2)];
                double mean = onFace.Sum(vertex => pressure[vertex]) / 4;
                Array.ForEach(onFace, vertex => image[vertex] += mean / 4 / 6);
            }

            Array.ForEach(corners, vertex => image[vertex] += Compressibility * pressure[vertex]);
        }

        return image;
    }

    private int[] Corners(Index3 cell) => [.. Enumerable.Range(0, 8)
        .Select(corner => Vertices.Offset(Index3.Of(axis => (cell + Boxes.Corner(corner))[axis] % Vertices.Size[axis])))];
}
