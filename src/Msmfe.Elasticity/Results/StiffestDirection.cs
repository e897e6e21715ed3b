using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>A material's largest Young's modulus in any direction, which is the same however the material is turned.</summary>
internal static class StiffestDirection
{
    // A quartic on the sphere has only broad valleys, so these few directions find the deepest.
    private static readonly Vec3[] Starts =
    [
        .. new CellBox(new Index3(-3, -3, 0), new Index3(4, 4, 4)).Cells()
            .Where(n => Math.Abs(n.X) == 3 || Math.Abs(n.Y) == 3 || n.Z == 3).Select(n => new Vec3(n.X, n.Y, n.Z)),
    ];

    /// <summary>One over that modulus.</summary>
    public static double Compliance(CellMaterial material)
    {
        if (material.Voigt is null)
        {
            return material.Normal(0);
        }

        Vec3 best = Starts.MinBy(direction => Along(material, direction));
        double least = Along(material, best);
        for (double step = 0.5; step > 1e-5;)
        {
            double before = least;
            foreach (Side side in Sides.All)
            {
                Vec3 trial = best + Vec3.Along(side.Axis(), side.Sign() * step);
                double compliance = Along(material, trial);
                if (compliance < (1 - 1e-12) * least)
                {
                    least = compliance;
                    best = 3 / trial.Length * trial;
                }
            }

            step *= least < before ? 1 : 0.5;
        }

        return least;
    }

    private static double Along(in CellMaterial material, Vec3 n) => Hooke.Work(
        material,
        1 / n.Dot(n) * new SymmetricTensor(new Vec3(n.X * n.X, n.Y * n.Y, n.Z * n.Z), new Vec3(n.X * n.Y, n.Y * n.Z, n.X * n.Z)));
}
