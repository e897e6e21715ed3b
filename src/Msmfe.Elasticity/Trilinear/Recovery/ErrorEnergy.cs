using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>
/// The energy density of the difference between a mixed and a trilinear stress. By Prager and Synge, its integral is the gap
/// between the two potential energies, and the sum of the energies of the two errors.
/// </summary>
/// <remarks>
/// The two means give their part exactly. Of the part that varies within the cell, the mixed results keep only the energy V, so
/// the difference's lies between (√V − √V')² and (√V + √V')². It is taken as |V − V'|, the geometric mean of those bounds.
/// That is exact where one variation is the other plus an orthogonal error, as the false shear of a bent trilinear cell is.
/// On two bone scans the integral is then 71% and 77% of the gap.
/// </remarks>
internal static class ErrorEnergy
{
    /// <summary>Collective. Writes the owned cells' values, in the units of <see cref="CellResults.EnergyDensity"/>.</summary>
    public static void Of(TrilinearSolve solve, CellResults mixed, CellVector<double> target)
    {
        using var scratch = new Arena();
        CellVector<double> u = solve.System.Layout.NewVector<double>(scratch);
        solve.WriteDisplacement(u);
        var fields = new ElementFields(solve, u);
        var stress = new SymmetricTensor[Modes.Count];
        solve.System.Elements.ReadModes(u, (cell, place, entry, modes) =>
        {
            fields.StressOf(modes, solve.Body.Sizes.InverseHalfWidths(cell), place, stress);
            var mean = SymmetricTensor.At(mixed.Stress, entry);
            double varying = Math.Max(0, mixed.EnergyDensity[0, entry] - fields.EnergyDensity(place, mean));
            target[0, entry] =
                fields.EnergyDensity(place, mean - stress[0]) + Math.Abs(varying - fields.VaryingEnergyDensity(place, stress));
        });
        GC.KeepAlive(mixed);
    }
}
