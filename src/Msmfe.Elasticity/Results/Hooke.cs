using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>Hooke's law in one cell.</summary>
internal static class Hooke
{
    /// <summary>Aσ.</summary>
    [MethodImpl(Inline)]
    public static SymmetricTensor Strain(in CellMaterial material, SymmetricTensor stress)
    {
        if (material.Voigt is { } compliance)
        {
            return Anisotropic(compliance, stress);
        }

        double mean = stress.Mean;
        var pressure = new Vec3(mean, mean, mean);
        return new SymmetricTensor(
            material.Shear * (stress.Normal - pressure) + material.Bulk * pressure, material.Shear * stress.Shear);
    }

    /// <summary>σ : Aσ, which is twice the energy density.</summary>
    public static double Work(in CellMaterial material, SymmetricTensor stress) =>
        Math.Max(0, stress.Dot(Strain(material, stress)));

    private static SymmetricTensor Anisotropic(double[] compliance, SymmetricTensor stress)
    {
        double Row(int n) => new Vec3(compliance[6 * n], compliance[6 * n + 1], compliance[6 * n + 2]).Dot(stress.Normal)
            + new Vec3(compliance[6 * n + 5], compliance[6 * n + 3], compliance[6 * n + 4]).Dot(stress.Shear);
        return new SymmetricTensor(new Vec3(Row(0), Row(1), Row(2)), 0.5 * new Vec3(Row(5), Row(3), Row(4)));
    }
}
