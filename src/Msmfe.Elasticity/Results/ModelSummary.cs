using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Results;

/// <summary>The size of a model, the same on all ranks.</summary>
/// <param name="Blocks">The number of ranks along each axis.</param>
/// <param name="MostCellsOnARank">Solid cells.</param>
/// <param name="MaterialVolumes">By entry in the list of materials, voids included.</param>
internal sealed record ModelSummary(
    Index3 Cells, long SolidCells, long Unknowns, Index3 Blocks, long MostCellsOnARank, IReadOnlyList<double> MaterialVolumes,
    long NearlyIncompressibleCells)
{
    /// <summary>
    /// From a check alone: the estimated peak memory of a solve, summed over the ranks, less what each rank takes anyway.
    /// </summary>
    public long WorkingBytes { get; init; }

    /// <summary>The greatest shear modulus over the least.</summary>
    public double Contrast { get; init; } = 1;
}
