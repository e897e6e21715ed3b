using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// Isotropic materials that stand for the coupled ones in the preconditioner, whose products then read a tenth of the data. CG's
/// own product keeps the true materials, so the solution does not change.
/// </summary>
internal static class NearbyMaterials
{
    /// <summary>Collective. The body with such materials, or null if they would not pay, whatever the partition.</summary>
    public static MixedBody? For(MixedBody body)
    {
        // The scaled method's rotation is weighted by the shear moduli, so other ones would let other motions pass freely.
        AnisotropyTuning tuning = body.Anisotropy;
        if (body.Method.ScalesRotation || !body.World.Any(body.HasCoupledCells))
        {
            return null;
        }

        if ((body.Method.HasSprings && body.Aspect() > tuning.MostAspectWithSprings) || !AreVaried(body))
        {
            return null;
        }

        CellMaterial[] kinds = body.Kinds.ToArray();
        double[] indices = new double[kinds.Length];
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            if (kinds[kind].IsCoupled)
            {
                kinds[kind] = Isotropic(kinds[kind], out indices[kind]);
            }
        }

        // The sum is positive if the coupled cells' mean is too great.
        double excess = 0;
        double greatest = 0;
        foreach ((_, int place, _) in body.Cells.Owned)
        {
            int kind = body.Materials.KindAt[place];
            excess += body.Kinds[kind].IsCoupled ? indices[kind] - tuning.MostMeanIndex : 0;
            greatest = Math.Max(greatest, indices[kind]);
        }

        return body.World.Sum(excess) <= 0 && body.World.Max(greatest) <= tuning.MostIndex ? body.WithKinds(kinds) : null;
    }

    // The mean over all orientations of the compliance is Reuss's material, and that of the stiffness is Voigt's. This takes
    // their geometric mean. The anisotropy index 5 μ_V/μ_R + K_V/K_R − 6 is zero only for an isotropic material.
    private static CellMaterial Isotropic(in CellMaterial material, out double index)
    {
        Span<double> stiffness = stackalloc double[36];
        bool isPositive = VoigtMatrix.TryInvert(material.Voigt, stiffness);
        double shear = VoigtMatrix.Deviatoric(material.Voigt, VoigtMatrix.OfCompliance);
        double shearRatio = shear * VoigtMatrix.Deviatoric(stiffness, VoigtMatrix.OfStiffness);
        double bulkRatio = material.Bulk * VoigtMatrix.Volumetric(stiffness);
        index = isPositive ? 5 * shearRatio + bulkRatio - 6 : double.PositiveInfinity;
        return new CellMaterial(material.Entry, shear / Math.Sqrt(shearRatio), material.Bulk / Math.Sqrt(bulkRatio), null);
    }

    private static bool AreVaried(MixedBody body)
    {
        // By axis: the coupled cells that differ from the one before them, in material or in width. Then all solid cells.
        Span<double> counts = [0, 0, 0, body.Cells.OwnedCount];
        ReadOnlySpan<CellMaterial> kinds = body.Kinds;
        ReadOnlySpan<int> strides = [body.Block.Strides.X, body.Block.Strides.Y, body.Block.Strides.Z];
        int[] kindAt = body.Materials.KindAt;
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            for (int d = 0; d < 3 && kinds[kindAt[place]].IsCoupled; d++)
            {
                bool differs = kindAt[place - strides[d]] != kindAt[place]
                    || body.Sizes.HalfWidth(d, cell[d] - 1) != body.Sizes.HalfWidth(d, cell[d]);
                counts[d] += cell[d] > 0 && differs ? 1 : 0;
            }
        }

        body.World.AllReduce(counts, Reduction.Sum);
        counts[..3].Sort();
        return counts[3] >= body.Anisotropy.FewestCells && counts[1] >= body.Anisotropy.LeastVariedShare * counts[3];
    }
}
