using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <param name="Point">The centre of the cell that has the value.</param>
internal sealed record Extreme(double Value, Vec3 Point);

/// <summary>The extremes of the cells' fields over the solid.</summary>
/// <param name="Displacement">Of its magnitude.</param>
internal sealed record Extremes(
    Extreme VonMises, Extreme PeakVonMises, Extreme MaxPrincipal, Extreme MinPrincipal, Extreme Displacement)
{
    // Cells that are equal by symmetry differ by the solver's error, which changes with the number of ranks. So values this
    // close, relative to the largest stress or displacement, tie. The place is then that of the first cell, with x fastest.
    private const double Tie = 1e-5;

    private const int Count = 5;

    /// <summary>Collective.</summary>
    /// <param name="isStrained">False if the stress is only the solver's error, and so ties everywhere.</param>
    public static Extremes Of(CellResults cells, bool isStrained)
    {
        Body body = cells.Body;
        Span<double> greatest = stackalloc double[Count];
        Span<double> values = stackalloc double[Count];
        greatest.Fill(double.MinValue);
        foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
        {
            Measure(cells, cell, entry, greatest, values);
            for (int n = 0; n < Count; n++)
            {
                greatest[n] = values[n] > greatest[n] ? values[n] : greatest[n];
            }
        }

        body.World.AllReduce(greatest, Reduction.Max);
        double stress = Math.Max(greatest[1], Math.Max(greatest[2], greatest[3]));
        double slack = isStrained ? Tie * stress : 2 * stress;
        long[] first = FirstCells(
            cells, [greatest[0] - slack, greatest[1] - slack, greatest[2] - slack, greatest[3] - slack, (1 - Tie) * greatest[4]]);
        double unit = body.Units.Stress;
        Extreme At(int n, double value) => new(value, body.Grid.Centre(body.Grid.Box.At(first[n])));
        return new Extremes(
            At(0, unit * greatest[0]), At(1, unit * greatest[1]), At(2, unit * greatest[2]), At(3, -unit * greatest[3]),
            At(4, greatest[4]));
    }

    // The key of the first cell that reaches each threshold.
    private static long[] FirstCells(CellResults cells, Span<double> thresholds)
    {
        Body body = cells.Body;
        long[] first = new long[Count];
        Array.Fill(first, body.Grid.Cells.Product - 1);
        Span<double> values = stackalloc double[Count];
        foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
        {
            Measure(cells, cell, entry, thresholds, values);
            for (int n = 0; n < Count; n++)
            {
                if (values[n] >= thresholds[n])
                {
                    first[n] = body.Grid.Box.Key(cell);
                    thresholds[n] = double.PositiveInfinity;
                }
            }
        }

        body.World.AllReduce(first, Reduction.Min);
        return first;
    }

    // The least principal stress is negated. No principal stress is further from the mean than ⅔ of the von Mises stress, so
    // most cells cannot reach what is wanted, and are spared their eigenvalues.
    [MethodImpl(Inline)]
    private static void Measure(CellResults cells, Index3 cell, int entry, ReadOnlySpan<double> wanted, Span<double> values)
    {
        var stress = SymmetricTensor.At(cells.Stress, entry);
        values[0] = stress.VonMises;
        values[1] = cells.PeakVonMises[0, entry];
        values[2] = double.MinValue;
        values[3] = double.MinValue;
        Vec3 imposed = cells.Body.Units.Strain * cells.ImposedStrain.Times(cells.Grid.Centre(cell));
        values[4] = (cells.Displacement.VectorAt(entry) + imposed).Length;
        double radius = 2.0 / 3 * values[0];
        if (radius + stress.Mean >= wanted[2] || radius - stress.Mean >= wanted[3])
        {
            Vec3 principal = stress.Principal();
            values[2] = principal.X;
            values[3] = -principal.Z;
        }
    }
}
