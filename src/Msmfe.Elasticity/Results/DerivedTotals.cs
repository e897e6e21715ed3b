using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>The parts of a summary that follow from the cells' fields and the boundaries' forces, whatever the method.</summary>
internal static class DerivedTotals
{
    /// <summary>Collective.</summary>
    /// <param name="isStrained">False if the stress is only the solver's error.</param>
    public static SolveSummary AddTo(SolveSummary summary, CellResults cells, Loading loading, bool isStrained)
    {
        cells.FluidPressures = loading.Boundary.FluidPressures;
        MaterialTotals[] materials = MaterialTotals.Of(cells);
        BoundaryResult? moved = CompressionTest.OneMoved(summary.Boundaries);
        return summary with
        {
            Extremes = Extremes.Of(cells, isStrained),
            Materials = MaterialTotals.WithFluid(materials, cells, loading),
            MeanStrain = BoxStrain.Of(cells, loading, summary.Sides, materials),
            Compression = isStrained ? CompressionTest.Of(moved, cells.Grid, loading.Case.Load) : null,
            Failure = FailureLoad.Of(cells, summary.Boundaries, isStrained),
        };
    }
}
