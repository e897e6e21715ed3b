using Msmfe.Core.Mesh;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Approximately inverts the face-mean form F(p) = Σ_cells (w/6) Σ_faces (mean of p)² + Σ_vertices c p² on the pressures
/// that are close to a checkerboard across one axis and do what they like along it. Times a checkerboard, F is
/// ∫ p_xy² + p_yz² + p_xz², so those are the modes of a multigrid that coarsens across the axis and relaxes lines along it.
/// </summary>
internal sealed class HourglassMultigrid
{
    private readonly int _axis;
    private readonly Index3 _shift;
    private readonly BoxArray _pencil;
    private readonly Pencils _pencils;
    private readonly BoxExchange _rim;
    private readonly LineLevel _levels;

    /// <summary>Collective. Works in a frame whose x is the axis, and whose origin is the start of the bounds.</summary>
    /// <param name="compliances">c, over a box that holds the owned vertices, as all other arrays here must.</param>
    public HourglassMultigrid(PressureSpace space, BoxArray compliances, CellBox bounds, int axis, Profiler profiler)
    {
        _axis = axis;
        _shift = default(Index3) - bounds.Start;
        Index3 counts = bounds.Size.Turned(axis);
        Index3 periods = space.Periods.Turned(axis);
        _pencils = new Pencils(space, bounds, axis, profiler);
        CellBox Framed(CellBox box) => box.Count == 0 ? default : box.Moved(_shift).Turned(axis);
        Index3 periodic = Index3.Of(d => Math.Sign(periods[d]));
        var lines = new Lines(counts, periodic, rank => Framed(_pencils.Of(rank)));
        CellBox RimmedOf(int rank) => lines.PencilOf(rank).Grown(Lines.Rim, Lines.Rim);
        CellBox CellsOf(int rank) => RimmedOf(rank).Grown(new Index3(1, 1, 1), default);

        ProfileEntry halo = profiler["solve/pressure/halo"];
        _pencil = lines.Allocate(RimmedOf(space.World.Rank));
        _rim = new BoxExchange(space.World, halo, lines.PencilOf, RimmedOf, lines.Periods);

        BoxArray cells = BoxArray.Over(CellsOf(space.World.Rank));
        _pencils.Gather(space.Cells, OnGrid(cells));
        new BoxExchange(space.World, halo, lines.PencilOf, CellsOf, periods).Copy(cells, cells);
        Gather(compliances);
        double[] row = new double[LineOperator.ValuesPerVertex * lines.Stride];
        int[] Gaps(int d) => [.. Enumerable.Repeat(1, counts[d] - 1 + periodic[d])];
        RowOfLine rowOf = head =>
        {
            WriteFinestRow(lines, cells, _pencil, head, row);
            if (space.ExactlyCoupled is not null)
            {
                AddEdgeMeans(space, lines, cells, head, row);
            }

            return row;
        };
        _levels = new LineLevel(space.World, halo, lines, (Gaps(1), Gaps(2)), rowOf, _pencil);
    }

    /// <summary>Collective. Adds a multiple of the cycle's result to <paramref name="pressure"/>.</summary>
    public void AddTo(BoxArray pressure, double scale, BoxArray residual)
    {
        Gather(residual);
        _levels.Cycle(_pencil.Values);
        Array.Clear(_pencil.Values);
        _levels.AddCorrection(scale, _pencil.Values);
        _pencils.Scatter(OnGrid(_pencil), pressure, add: true);
    }

    private static void WriteFinestRow(Lines lines, BoxArray cells, BoxArray vertices, Index3 head, double[] row)
    {
        int length = lines.Counts.X;
        int stride = lines.Stride;
        Array.Clear(row);
        vertices.Values.AsSpan(vertices.Offset(head), length).CopyTo(row.AsSpan(LineOperator.StencilsAt(0, 0, stride)));

        // Four columns of cells touch the line, below or above it along y and along z.
        for (int aboveZ = 0; aboveZ < 2; aboveZ++)
        {
            for (int aboveY = 0; aboveY < 2; aboveY++)
            {
                int first = cells.Offset(head - new Index3(1, 1 - aboveY, 1 - aboveZ));
                AddColumn(cells.Values.AsSpan(first, length + 1), 2 * aboveY - 1, 2 * aboveZ - 1, stride, row);
            }
        }
    }

    // Adds the face means of a column of cells, which lies a step of ±1 along y and along z from the line.
    private static void AddColumn(ReadOnlySpan<double> column, int stepY, int stepZ, int stride, double[] row)
    {
        const double PerCornerPair = 1.0 / (6 * 16);
        for (int apartZ = 0; apartZ < 2; apartZ++)
        {
            for (int apartY = 0; apartY < 2; apartY++)
            {
                // Two lines through a cell share both its end faces, and two, one or none of its side faces.
                int start = LineOperator.StencilsAt(apartY * stepY, apartZ * stepZ, stride);
                for (int i = 0; i < column.Length - 1; i++)
                {
                    row[start + i] += PerCornerPair * (column[i] + column[i + 1]);
                    row[start + stride + i] += PerCornerPair * (2 - apartY - apartZ) * column[i + 1];
                }
            }
        }
    }

    // What the exact coupling adds to the form; see PressureSpace.EdgeShare.
    private void AddEdgeMeans(PressureSpace space, Lines lines, BoxArray cells, Index3 head, double[] row)
    {
        double Weight(Index3 cell, int along) =>
            cells[cell] * space.EdgeShare(cell.Turned((3 - _axis) % 3) - _shift, (_axis + along) % 3) / 16;
        int stride = lines.Stride;
        int centre = LineOperator.StencilsAt(0, 0, stride);
        for (int aboveZ = 0; aboveZ < 2; aboveZ++)
        {
            for (int aboveY = 0; aboveY < 2; aboveY++)
            {
                for (int i = 0; i < lines.Counts.X; i++)
                {
                    Index3 above = head + new Index3(i, aboveY - 1, aboveZ - 1);
                    Index3 below = above.Step(0, -1);
                    double alongY = Weight(below, 1) + Weight(above, 1);
                    double alongZ = Weight(below, 2) + Weight(above, 2);
                    row[centre + i] += alongY + alongZ;
                    row[LineOperator.StencilsAt(2 * aboveY - 1, 0, stride) + i] += alongY;
                    row[LineOperator.StencilsAt(0, 2 * aboveZ - 1, stride) + i] += alongZ;
                    row[centre + stride + i] += Weight(above, 0);
                }
            }
        }
    }

    private void Gather(BoxArray block)
    {
        _pencils.Gather(block, OnGrid(_pencil));
        _rim.Copy(_pencil, _pencil);
    }

    private BoxArray OnGrid(BoxArray framed) => framed.Turned((3 - _axis) % 3).Moved(default(Index3) - _shift);
}
