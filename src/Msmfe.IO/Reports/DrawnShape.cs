using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Results;

namespace Msmfe.IO.Reports;

/// <summary>Where a 3D view puts the vertices of a body: along the drawn axes, and moved by a magnified displacement.</summary>
internal sealed class DrawnShape
{
    // A thinner body is drawn thicker than it is.
    private const double MostSlender = 40;

    // Shares of the longest side: what the greatest displacement is magnified to, and what may be left at its true size.
    private const double Visible = 0.1;
    private const double Bearable = 0.3;

    private readonly DrawnBody _body;
    private readonly EntryField? _displacement;
    private readonly Vec3 _stretch;

    /// <summary>Collective.</summary>
    /// <param name="displacement">By entry, ghosts included. A body at rest needs none.</param>
    /// <param name="greatest">The greatest displacement's length.</param>
    public DrawnShape(DrawnBody body, EntryField? displacement = null, double greatest = 0)
    {
        _body = body;
        Vec3 size = body.Size;
        double longest = size.Max();
        double Stretch(int axis) => Math.Max(1, longest / MostSlender / size[axis]);
        _stretch = new Vec3(Stretch(0), Stretch(1), Stretch(2));
        Size = new Vec3(_stretch.X * size.X, _stretch.Y * size.Y, _stretch.Z * size.Z);
        if (displacement is not null && greatest > 1e-100 * longest)
        {
            _displacement = displacement;
            double wanted = Math.Min(Visible * longest / greatest, 0.9 / GreatestShortening(displacement));
            Magnification = wanted < 1 && greatest <= Bearable * longest ? 1 : RoundNumbers.AtMost(wanted);
        }
    }

    /// <summary>The factor on the displacement; zero if nothing moves.</summary>
    public double Magnification { get; }

    /// <summary>Of the box at rest.</summary>
    public Vec3 Size { get; }

    public bool IsToScale(int axis) => _stretch[axis] == 1 && _body.Axes[axis].IsToScale;

    /// <summary>For a vertex of an owned solid cell. Every rank that has it computes the same bits.</summary>
    public Vec3 Vertex(Index3 vertex)
    {
        DrawnAxis[] axes = _body.Axes;
        Vec3 atRest = new(
            _stretch.X * axes[0].Node(vertex.X), _stretch.Y * axes[1].Node(vertex.Y), _stretch.Z * axes[2].Node(vertex.Z));
        if (_displacement is null)
        {
            return atRest;
        }

        // Weights inverse to the volumes interpolate linearly between the centres. Voids have no say.
        Vec3 sum = default;
        double weights = 0;
        for (int corner = 0; corner < 8; corner++)
        {
            Index3 cell = vertex - new Index3(corner & 1, (corner >> 1) & 1, corner >> 2);
            if (_body.EntryOf(cell) is >= 0 and int entry && double.IsFinite(_displacement.VectorAt(entry).Length))
            {
                double weight = 1 / (axes[0].Width(cell.X) * axes[1].Width(cell.Y) * axes[2].Width(cell.Z));
                sum += weight * _displacement.VectorAt(entry);
                weights += weight;
            }
        }

        return weights > 0 ? atRest + Magnification / weights * sum : atRest;
    }

    // Of the drawn distance between two neighbours, relative to it. A magnification beyond its inverse turns cells inside out.
    private double GreatestShortening(EntryField displacement)
    {
        double greatest = 0;
        int[] entryAt = _body.Cells.EntryAt;
        for (int axis = 0; axis < 3; axis++)
        {
            // Zero for the last cell, which is drawn without its periodic neighbour.
            DrawnAxis line = _body.Axes[axis];
            double[] perDistance = new double[_body.Grid[axis].Cells];
            for (int n = 0; n + 1 < perDistance.Length; n++)
            {
                perDistance[n] = 1 / (_stretch[axis] * (line.Centre(n + 1) - line.Centre(n)));
            }

            int stride = _body.Cells.Block.Strides[axis];
            foreach ((Index3 cell, int place, int entry) in _body.Cells.Owned)
            {
                if (entryAt[place + stride] is >= 0 and int next)
                {
                    double shortening = (displacement[axis, entry] - displacement[axis, next]) * perDistance[cell[axis]];
                    greatest = double.IsFinite(shortening) && shortening > greatest ? shortening : greatest;
                }
            }
        }

        return _body.World.Max(greatest);
    }
}
