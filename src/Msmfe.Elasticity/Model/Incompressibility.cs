namespace Msmfe.Elasticity.Model;

/// <summary>Which materials are so nearly incompressible that their pressure must be an unknown of its own.</summary>
internal static class Incompressibility
{
    // Bulk over shear compliance is (1 − 2ν)/(1 + ν), so this is ν = 0.485. Beyond it, CG's iterations soar.
    private const double Threshold = 0.02;

    public static bool IsNearlyIncompressible(this in CellMaterial material) => material.Bulk < Threshold * material.Shear;

    /// <summary>Of the solid cells that this rank owns.</summary>
    public static long NearlyIncompressibleCells(this Body body)
    {
        bool anyKind = false;
        foreach (ref readonly CellMaterial kind in body.Materials.Kinds)
        {
            anyKind |= kind.IsNearlyIncompressible();
        }

        if (!anyKind)
        {
            return 0;
        }

        long count = 0;
        foreach ((_, int place, _) in body.Cells.Owned)
        {
            count += body.Materials.At(place).IsNearlyIncompressible() ? 1 : 0;
        }

        return count;
    }
}
