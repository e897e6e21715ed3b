using Msmfe.Core.Mesh;
using Msmfe.Core.Multigrid;
using Msmfe.Core.Parallel;

namespace Msmfe.Flow.Diffusion;

/// <summary>How far the conductances differ, over all ranks.</summary>
/// <param name="Least">Of the positive ones, leaks included.</param>
/// <param name="Contrast">The greatest over the least between two solid cells; infinite if any such face is closed.</param>
internal readonly record struct ConductanceSpread(double Least, double Greatest, double Contrast)
{
    /// <summary>Collective.</summary>
    public static ConductanceSpread Of(Conductances faces, double[]? leak)
    {
        CellNumbering cells = faces.Cells;
        double least = double.MaxValue;
        double greatest = 0;
        double leastFace = double.MaxValue;
        double greatestFace = 0;
        foreach ((_, int place, int entry) in cells.Owned)
        {
            Include(leak?[entry] ?? 0);
            for (int axis = 0; axis < 3; axis++)
            {
                if (cells.EntryAt[place + cells.Block.Strides[axis]] >= 0 && cells.Grid[axis].Cells > 1)
                {
                    double face = faces.Above(axis, entry);
                    Include(face);
                    leastFace = face < leastFace ? face : leastFace;
                    greatestFace = face > greatestFace ? face : greatestFace;
                }
            }
        }

        Span<double> most = [-least, greatest, -leastFace, greatestFace];
        cells.World.AllReduce(most, Reduction.Max);
        return new ConductanceSpread(-most[0], most[1], most[2] == 0 ? double.PositiveInfinity : most[3] / -most[2]);

        [MethodImpl(Inline)]
        void Include(double conductance)
        {
            least = conductance > 0 && conductance < least ? conductance : least;
            greatest = conductance > greatest ? conductance : greatest;
        }
    }

    /// <summary>Null unless the grid is a solid of equal cells whose conductances differ by at most this factor.</summary>
    public RegularBoxes? Boxes(Conductances faces, double mostContrast)
    {
        Grid grid = faces.Cells.Grid;
        bool suits = Contrast <= mostContrast && !faces.Cells.HasVoids && grid.IsNearlyUniform;
        return suits ? new RegularBoxes(1 / faces.Sizes.Unit * grid.Widths(default), AreAllGood: true) : null;
    }
}
