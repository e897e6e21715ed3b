using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>The <see cref="LineOperator"/>'s row of the line that starts at <paramref name="head"/>.</summary>
internal delegate ReadOnlySpan<double> RowOfLine(Index3 head);

/// <summary>
/// A coarse level of the multigrid that halves y and z and relaxes whole lines along x, with the levels below it.
/// Its operator is Galerkin's. A coarse line stays with the rank that has it on the finer level.
/// </summary>
internal sealed class LineLevel
{
    // Lines of four colours do not touch their own kind, so T⁻¹F ≤ 4, and this weight keeps the cycle positive on any body.
    private const double Damping = 0.5;

    private readonly int _stride;
    private readonly Link[] _restriction;
    private readonly Link[] _prolongation;
    private readonly BoxExchange _halo;
    private readonly LineOperator _operator;
    private readonly BoxArray _load;
    private readonly BoxArray _solution;
    private readonly BoxArray _residual;
    private readonly LineLevel? _coarser;

    /// <summary>Collective. The level below <paramref name="fine"/>.</summary>
    /// <param name="world">The ranks.</param>
    /// <param name="profile">Where halo exchanges are counted.</param>
    /// <param name="fine">The finer level.</param>
    /// <param name="gaps">Its gaps along y and z, as for <see cref="AlternatingCoarsening"/>.</param>
    /// <param name="fineRows">Its rows, on this rank's pencil and the rim around it.</param>
    /// <param name="fineShape">The layout of its vectors.</param>
    public LineLevel(
        ICommunicator world, ProfileEntry profile, Lines fine, (int[] Y, int[] Z) gaps, RowOfLine fineRows, BoxArray fineShape)
    {
        AlternatingCoarsening y = new(gaps.Y, fine.Periodic.Y == 1);
        AlternatingCoarsening z = new(gaps.Z, fine.Periodic.Z == 1);
        Index3 Kept(Index3 vertex) => new(vertex.X, y.KeptBefore(vertex.Y), z.KeptBefore(vertex.Z));
        CellBox Coarsened(CellBox box) => new(Kept(box.Start), Kept(box.End));
        CellBox PencilOf(int rank) => Coarsened(fine.PencilOf(rank));

        // A rank that is left with no line of its own still needs those on either side, to interpolate.
        CellBox RimmedOf(int rank) => fine.PencilOf(rank).Count > 0
            ? new CellBox(PencilOf(rank).Start - Lines.Rim, PencilOf(rank).End + Lines.Rim)
            : default;

        var lines = new Lines(Kept(fine.Counts), fine.Periodic, PencilOf);
        BoxExchange Halo(int length) => new(
            world, profile, rank => Lines.Sized(PencilOf(rank), length), rank => Lines.Sized(RimmedOf(rank), length),
            lines.Periods);

        CellBox finePencil = fine.PencilOf(world.Rank);
        CellBox pencil = PencilOf(world.Rank);
        CellBox rimmed = RimmedOf(world.Rank);
        _stride = lines.Stride;
        _halo = Halo(lines.Stride);
        _load = lines.Allocate(rimmed);
        _solution = lines.Allocate(rimmed);
        _residual = lines.Allocate(rimmed);
        BoxArray rows = lines.Allocate(rimmed, LineOperator.ValuesPerVertex);
        List<Link> restriction = [];
        List<Link> prolongation = [];
        foreach (Index3 head in Lines.Heads(finePencil.Grown(Lines.Rim, Lines.Rim)))
        {
            ReadOnlySpan<double> fineRow = fineRows(head);
            if (!fineRow.ContainsAnyExcept(0))
            {
                continue;
            }

            foreach ((Index3 parent, double weight) in Parents(y, z, head))
            {
                var link = new Link(fineShape.Offset(head), _solution.Offset(parent), weight);
                if (finePencil.Contains(head))
                {
                    prolongation.Add(link);
                }

                if (pencil.Contains(parent))
                {
                    restriction.Add(link);
                    AddGalerkinTerms(y, z, head, fineRow, parent, weight, rows.Values.AsSpan(rows.Offset(parent)));
                }
            }
        }

        _restriction = [.. restriction];
        _prolongation = [.. prolongation];
        _operator = new LineOperator(lines, pencil, rows, _solution);
        if (lines.Counts.Y * lines.Counts.Z > 1)
        {
            int rowLength = LineOperator.ValuesPerVertex * _stride;
            Halo(rowLength).Copy(rows, rows);
            RowOfLine rowOf = head => rows.Values.AsSpan(rows.Offset(head), rowLength);
            _coarser = new LineLevel(world, profile, lines, (y.CoarseGaps, z.CoarseGaps), rowOf, _solution);
        }
    }

    /// <summary>Collective. Takes the finer level's residual, with its halo, through a symmetric V-cycle.</summary>
    public void Cycle(double[] fineResidual)
    {
        double[] b = _load.Values;
        double[] x = _solution.Values;
        double[] r = _residual.Values;
        Array.Clear(b);
        Array.Clear(x);
        foreach ((int fine, int coarse, double weight) in _restriction)
        {
            PaddedArrays.AddScaled(b.AsSpan(coarse, _stride), weight, fineResidual.AsSpan(fine));
        }

        b.CopyTo(r, 0);
        _operator.Relax(r, _coarser is null ? 1 : Damping, x);
        _halo.Copy(_solution, _solution);
        if (_coarser is not null)
        {
            _operator.Residual(b, x, r);
            _halo.Copy(_residual, _residual);
            _coarser.Cycle(r);
            _coarser.AddCorrection(1, x);
            _halo.Copy(_solution, _solution);
            _operator.Residual(b, x, r);
            _operator.Relax(r, Damping, x);
            _halo.Copy(_solution, _solution);
        }
    }

    /// <summary>Adds a multiple of the last cycle's result to this rank's own lines of the finer level.</summary>
    public void AddCorrection(double scale, double[] fineSolution)
    {
        foreach ((int fine, int coarse, double weight) in _prolongation)
        {
            PaddedArrays.AddScaled(fineSolution.AsSpan(fine, _stride), scale * weight, _solution.Values.AsSpan(coarse));
        }
    }

    private static IEnumerable<(Index3, double)> Parents(AlternatingCoarsening y, AlternatingCoarsening z, Index3 head)
    {
        foreach ((int k, double zWeight) in z.Parents(head.Z))
        {
            foreach ((int j, double yWeight) in y.Parents(head.Y))
            {
                yield return (new Index3(0, j, k), yWeight * zWeight);
            }
        }
    }

    // One fine line's share of a row of PᵀFP.
    private void AddGalerkinTerms(
        AlternatingCoarsening y, AlternatingCoarsening z, Index3 head, ReadOnlySpan<double> fineRow,
        Index3 parent, double weight, Span<double> row)
    {
        for (int stepZ = -1; stepZ <= 1; stepZ++)
        {
            for (int stepY = -1; stepY <= 1; stepY++)
            {
                ReadOnlySpan<double> stencils = fineRow[LineOperator.StencilsAt(stepY, stepZ, _stride)..];
                foreach ((Index3 other, double otherWeight) in Parents(y, z, head + new Index3(0, stepY, stepZ)))
                {
                    // A lone line is its own neighbour across a periodic side, which the relaxation must see.
                    int dy = y.CoarseCount == 1 ? 0 : other.Y - parent.Y;
                    int dz = z.CoarseCount == 1 ? 0 : other.Z - parent.Z;
                    Span<double> target = row.Slice(LineOperator.StencilsAt(dy, dz, _stride), 2 * _stride);
                    PaddedArrays.AddScaled(target, weight * otherWeight, stencils);
                }
            }
        }
    }

    private readonly record struct Link(int Fine, int Coarse, double Weight);
}
