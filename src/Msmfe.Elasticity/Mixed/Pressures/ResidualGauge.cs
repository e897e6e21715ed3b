using Msmfe.Core.Algebra;
using Msmfe.Core.Solvers;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// Judges a residual against the part of the load that deforms the body, for the hydrostatic part may be 1e9 times that:
/// the forces against ‖f − Z p‖, and the volumes, by the energy that it takes to remove them, against the energy uᵀÃ u.
/// </summary>
internal readonly unsafe struct ResidualGauge(SaddleSystem system, BlockVector load, BlockVector work)
{
    /// <summary>This rank's share of a further squared force, and of a further energy, that count as deforming.</summary>
    public (double Force, double Energy) Further { get; init; }

    /// <summary>Collective. Also writes the residual.</summary>
    public ResidualReading Read(BlockVector x, BlockVector residual)
    {
        WriteRoundingError(x, work);
        residual.Clear();
        system.AddDisplacement(1, work.U, residual);
        system.AddPressure(1, work.P, residual);
        double rounding = ForceEnergy(residual) + VolumeEnergy(residual);

        residual.CopyFrom(load);
        system.AddPressure(-1, x.P, residual);
        double deforming = residual.U.Dot(residual.U);
        double energy = residual.U.Dot(x.U);
        system.AddDisplacement(-1, x.U, residual);
        energy -= residual.U.Dot(x.U);
        system.NullSpace?.Balance(residual.U);
        double forces = residual.U.Dot(residual.U);
        double volumes = VolumeEnergy(residual);
        Span<double> sums =
            [forces, deforming + Further.Force, volumes, energy + Further.Energy, ForceEnergy(residual) + volumes, rounding];
        system.Sums.SumFinite(sums);
        double relative = Math.Max(RootOfRatio(sums[0], sums[1]), RootOfRatio(sums[2], sums[3]));
        return new ResidualReading(relative, Math.Sqrt(Math.Abs(sums[4])), Math.Sqrt(Math.Abs(sums[5])));
    }

    // Before the body has moved there is nothing to compare with, and all of the residual is left.
    private static double RootOfRatio(double part, double whole) => part > 0 ? Math.Sqrt(part / Math.Max(part, whole)) : 0;

    // Each unknown times a number between −ε and ε.
    private static void WriteRoundingError(BlockVector x, BlockVector error)
    {
        ulong state = 1;
        double Next()
        {
            // Knuth's linear congruential generator, so that every run sees the same numbers.
            state = state * 6364136223846793005 + 1442695040888963407;
            return (long)state * (Doubles.Epsilon / long.MaxValue);
        }

        for (long n = 0; n < x.U.Length; n++)
        {
            error.U.Values[n] = Next() * x.U.Values[n];
        }

        for (int site = 0; site < x.P.Length; site++)
        {
            error.P[site] = Next() * x.P[site];
        }
    }

    private double ForceEnergy(BlockVector residual) => system.Multigrid.SquaredInverseNorm(system.Layout.Entries, residual.U);

    private double VolumeEnergy(BlockVector residual)
    {
        system.Schur.Apply(residual.P, work.P);
        return PaddedArrays.Dot(residual.P.AsSpan(0, system.SecondLength), work.P);
    }
}
