using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Homogenization;

/// <summary>The effective stiffness lies between these two, as a quadratic form, however the materials are arranged.</summary>
/// <param name="Voigt">The mean stiffness, which a uniform strain would meet.</param>
/// <param name="Reuss">The inverse of the mean compliance, which a uniform stress would meet; zero with voids. With a
/// fluid only a pressure can be uniform, so it resists only a change in volume.</param>
internal sealed record MixtureBounds(Matrix<double> Voigt, Matrix<double> Reuss)
{
    /// <summary>Collective. Pieces that were left out count as voids, or in a model with a fluid as fluids.</summary>
    public static MixtureBounds Of(Body body)
    {
        ReadOnlySpan<CellMaterial> kinds = body.Materials.Kinds;
        double[] shares = new double[kinds.Length];
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            Vec3 widths = body.Grid.Widths(cell);
            shares[body.Materials.KindAt[place]] += widths.X * widths.Y * widths.Z / body.Grid.Volume;
        }

        double[] stiffness = new double[36];
        double[] compliance = new double[36];
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            if (shares[kind] > 0)
            {
                Add(kinds[kind], shares[kind], stiffness, compliance);
            }
        }

        body.World.AllReduce(stiffness, Reduction.Sum);
        body.World.AllReduce(compliance, Reduction.Sum);
        if (body.Pores is { } pores)
        {
            return WithFluid(body, pores, Square(stiffness), Square(compliance).SubMatrix(0, 3, 0, 3).Enumerate().Sum());
        }

        return new MixtureBounds(
            Square(stiffness), body.Cells.HasVoids ? Square(new double[36]) : Square(compliance).Inverse());
    }

    private static MixtureBounds WithFluid(Body body, Pores pores, Matrix<double> solidStiffness, double solidCompressibility)
    {
        // The fluid's shares of the mean bulk modulus and of the mean compressibility.
        double[] sums = new double[2];
        foreach ((Index3 cell, int place, _) in pores.Cells.Owned)
        {
            Vec3 widths = body.Grid.Widths(cell);
            double share = widths.X * widths.Y * widths.Z / body.Grid.Volume;
            sums[0] += share / (3 * body.Materials.At(place).Bulk);
            sums[1] += share * 3 * body.Materials.At(place).Bulk;
        }

        body.World.AllReduce(sums, Reduction.Sum);
        bool isFull = body.Cells.TotalCount + pores.Cells.TotalCount == body.Grid.Cells.Product;
        static Matrix<double> Fluid(double bulk) => Matrix<double>.Build.Dense(6, 6, (i, j) => i < 3 && j < 3 ? bulk : 0);
        return new MixtureBounds(solidStiffness + Fluid(sums[0]), Fluid(isFull ? 1 / (solidCompressibility + sums[1]) : 0));
    }

    private static Matrix<double> Square(double[] values) => Matrix<double>.Build.DenseOfRowMajor(6, 6, values);

    private static void Add(in CellMaterial material, double share, double[] stiffness, double[] compliance)
    {
        Matrix<double>? anisotropic = material.Voigt is null ? null : Square(material.Voigt).Inverse();
        double mu = 1 / (2 * material.Shear);
        double lambda = (1 / material.Bulk - 2 * mu) / 3;
        for (int i = 0; i < 6; i++)
        {
            for (int j = 0; j < 6; j++)
            {
                double isotropic = i < 3 && j < 3 ? lambda + (i == j ? 2 * mu : 0) : i == j ? mu : 0;
                stiffness[6 * i + j] += share * (anisotropic?[i, j] ?? isotropic);
                compliance[6 * i + j] += share * material.Compliance(i, j);
            }
        }
    }
}
