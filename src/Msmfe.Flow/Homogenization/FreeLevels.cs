using Msmfe.Core.Algebra;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Flow.Diffusion;

namespace Msmfe.Flow.Homogenization;

/// <summary>The null space of a periodic cell: a constant in each compartment that carries a flow.</summary>
internal sealed class FreeLevels(Conductances faces, DiffusionSystem system, Compartments compartments, bool[] carrying)
    : INullSpace
{
    private readonly Selection _selection = new(compartments.Fragments, carrying);

    // Rounding leaves its sum mostly in the cells that conduct best, so they take it back.
    public void Balance(CellVector<double> residual)
    {
        double[] sums = new double[2 * _selection.Members.Length];
        foreach ((_, int place, int entry) in faces.Cells.Owned)
        {
            if (IndexAt(place) is >= 0 and int index)
            {
                sums[2 * index] += residual[0, entry];
                sums[2 * index + 1] += system.OutflowDiagonal(entry);
            }
        }

        double[] shares = Ratios(sums);
        foreach ((_, int place, int entry) in faces.Cells.Owned)
        {
            residual[0, entry] -= IndexAt(place) is >= 0 and int index ? shares[index] * system.OutflowDiagonal(entry) : 0;
        }
    }

    public void Remove(CellVector<double> solution)
    {
        double[] sums = new double[2 * _selection.Members.Length];
        foreach ((Index3 cell, int place, int entry) in faces.Cells.Owned)
        {
            if (IndexAt(place) is >= 0 and int index)
            {
                double volume = faces.Sizes.Volume(cell);
                sums[2 * index] += volume * solution[0, entry];
                sums[2 * index + 1] += volume;
            }
        }

        double[] means = Ratios(sums);
        foreach ((_, int place, int entry) in faces.Cells.Owned)
        {
            solution[0, entry] -= IndexAt(place) is >= 0 and int index ? means[index] : 0;
        }
    }

    [MethodImpl(Inline)]
    private int IndexAt(int place) => _selection.IndexOf(compartments.FragmentAt[place]);

    // Sums each pair over its compartment, and divides the first by the second.
    private double[] Ratios(double[] pairs)
    {
        _selection.Sum(pairs, 2);
        double[] ratios = new double[pairs.Length / 2];
        for (int n = 0; n < ratios.Length; n++)
        {
            ratios[n] = pairs[2 * n + 1] > 0 ? pairs[2 * n] / pairs[2 * n + 1] : 0;
        }

        return ratios;
    }
}
