using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Trilinear;

namespace Msmfe.Elasticity.Brackets;

/// <summary>
/// Finds out whether a bracket is lopsided. On a rough body both methods err at the same re-entrant corners, and by about as
/// much. Where trilinear elements lock, the error is theirs alone, and the middle of the bracket is too stiff.
/// </summary>
internal static class Locking
{
    /// <summary>Collective. Null if the estimate can be trusted.</summary>
    /// <param name="ratio">The trilinear stiffness over the mixed one.</param>
    /// <param name="stored">The energy of the trilinear solution, in the user's units.</param>
    /// <param name="errors">The density of the error energy.</param>
    public static BracketLimit? Find(TrilinearSolve solve, double ratio, double stored, CellVector<double> errors)
    {
        // A mode that locks hard is avoided and has no energy, so the cells in which the error lies are looked at first.
        (double inStiffVolume, double inFlatCells) = SharesOfError(solve.Body, errors);
        if (inStiffVolume > BracketTuning.SuspectShare)
        {
            return new BracketLimit(BracketObstacle.Volume, inStiffVolume);
        }

        if (inFlatCells > BracketTuning.SuspectShare)
        {
            return new BracketLimit(BracketObstacle.FlatCells, inFlatCells);
        }

        // Over the trilinear stiffness, the estimate is 2/(1 + ratio).
        double share = FalseEnergy(solve) / stored;
        return 1 - share < BracketTuning.BelowEstimate * 2 / (1 + ratio) ? new BracketLimit(BracketObstacle.Bending, share)
            : ratio > BracketTuning.Widest ? new BracketLimit(BracketObstacle.TooWide, ratio)
            : null;
    }

    /// <summary>
    /// Collective. The energy that the cells would shed if each could also deform by (1 − ξ_d²) a, for each axis d. That
    /// removes the traction t on the planes normal to d which is linear along d: the false shear and the false pressure of a
    /// bent element. It sheds ½ t·Q⁻¹t times the mean of ξ², with the acoustic tensor Q_ij = C_idjd.
    /// </summary>
    public static double FalseEnergy(TrilinearSolve solve)
    {
        TrilinearSystem system = solve.System;
        Body body = solve.Body;
        bool prestressVaries = solve.Prestress.ModeCount > 1;
        double sum = 0;
        using (VectorPool.Loan displacement = system.Pool.Borrow(system.Layout))
        {
            solve.WriteDisplacement(displacement.Vector);
            system.Elements.ReadModes(displacement.Vector, (cell, place, entry, modes) =>
            {
                int kind = body.Materials.KindAt[place];
                Vec3 inverseHalfWidths = body.Sizes.InverseHalfWidths(cell);
                double density = 0;
                for (int d = 0; d < 3; d++)
                {
                    SymmetricTensor stress = system.Stiffnesses.Stress(kind, Modes.Strain(modes, 1 << d, inverseHalfWidths));
                    stress += prestressVaries ? solve.Prestress.Of(place, entry, 1 << d) : default;
                    density += Relaxation(system.Stiffnesses, kind, d, stress.Column(d));
                }

                sum += body.Sizes.Volume(cell) * density / 6;
            });
        }

        system.Pool.Release();
        return body.Units.Force * body.World.Sum(sum);
    }

    // t·Q⁻¹t.
    private static double Relaxation(Stiffnesses stiffnesses, int kind, int d, Vec3 traction)
    {
        if (stiffnesses.IsIsotropic(kind))
        {
            (double lambda, double mu) = stiffnesses.Lame(kind);
            Vec3 shear = traction.With(d, 0);
            return traction[d] * traction[d] / (lambda + 2 * mu) + shear.Dot(shear) / mu;
        }

        Vec3 x = AcousticRow(stiffnesses, kind, d, 0);
        Vec3 y = AcousticRow(stiffnesses, kind, d, 1);
        Vec3 z = AcousticRow(stiffnesses, kind, d, 2);
        return traction.Dot(traction.X * y.Cross(z) + traction.Y * z.Cross(x) + traction.Z * x.Cross(y)) / x.Dot(y.Cross(z));
    }

    private static Vec3 AcousticRow(Stiffnesses stiffnesses, int kind, int d, int i)
    {
        int Voigt(int component) => component == d ? d : 6 - component - d;
        double Entry(int j) => stiffnesses.Voigt(kind, Voigt(i), Voigt(j));
        return new Vec3(Entry(0), Entry(1), Entry(2));
    }

    private static (double InStiffVolume, double InFlatCells) SharesOfError(Body body, CellVector<double> errors)
    {
        double[] sums = new double[3];
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            ref readonly CellMaterial material = ref body.Materials.At(place);
            double x = body.Sizes.HalfWidth(0, cell.X);
            double y = body.Sizes.HalfWidth(1, cell.Y);
            double z = body.Sizes.HalfWidth(2, cell.Z);
            double error = x * y * z * errors[0, entry];
            sums[0] += error;
            sums[1] += material.Bulk < BracketTuning.StiffVolume * material.Shear ? error : 0;
            sums[2] += Math.Max(x, Math.Max(y, z)) > BracketTuning.Aspect * Math.Min(x, Math.Min(y, z)) ? error : 0;
        }

        body.World.AllReduce(sums, Reduction.Sum);
        return sums[0] > 0 ? (sums[1] / sums[0], sums[2] / sums[0]) : (0, 0);
    }
}
