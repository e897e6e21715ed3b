using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>A fluid's cell has no unknowns, and so counts as a void. Unlike a true void it has a bulk compliance.</summary>
internal static class FluidKinds
{
    public static bool IsFluid(this in CellMaterial kind) => kind.IsVoid && kind.Bulk > 0;

    /// <summary>Null unless the constants are those of a fluid. Without shear, λ is the bulk modulus.</summary>
    /// <param name="values">Of <see cref="Material.KindFormulas"/>.</param>
    public static CellMaterial? Make(Material material, int entry, ReadOnlySpan<double> values, out MaterialFault? fault)
    {
        fault = null;
        if (material.Elasticity?.GivesShear != true || values[1] != 0)
        {
            return null;
        }

        double bulk = values[0];
        fault = bulk <= 0 ? new BulkNotPositive(bulk) : bulk is < 1e-100 or > 1e100 ? new ModuliOutOfRange() : null;
        return new CellMaterial(entry, 0, 1 / (3 * bulk), null);
    }
}
