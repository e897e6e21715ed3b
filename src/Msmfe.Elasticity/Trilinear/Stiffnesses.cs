using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>The stiffness C of each kind of material, in the solver's units.</summary>
internal sealed class Stiffnesses(Body body)
{
    private readonly double[]?[] _voigt = new double[body.Materials.HasAnisotropicCells ? body.Materials.Kinds.Length : 0][];
    private readonly double _unit = body.Units.Modulus;

    /// <summary>Lamé's constants; for an anisotropic kind, those of its mean compliances.</summary>
    [MethodImpl(Inline)]
    public (double Lambda, double Mu) Lame(int kind)
    {
        ref readonly CellMaterial material = ref body.Materials.Kinds[kind];
        double mu = 1 / (2 * _unit * material.Shear);
        return (1 / (3 * _unit * material.Bulk) - 2.0 / 3 * mu, mu);
    }

    [MethodImpl(Inline)]
    public bool IsIsotropic(int kind) => body.Materials.Kinds[kind].Voigt is null;

    /// <summary>An entry of the 6×6 matrix, in Voigt order with engineering shear.</summary>
    public double Voigt(int kind, int row, int column)
    {
        if (!IsIsotropic(kind))
        {
            return Anisotropic(kind)[6 * row + column];
        }

        (double lambda, double mu) = Lame(kind);
        return (row < 3 && column < 3 ? lambda : 0) + (row != column ? 0 : row < 3 ? 2 * mu : mu);
    }

    /// <summary>C ε.</summary>
    [MethodImpl(Inline)]
    public SymmetricTensor Stress(int kind, SymmetricTensor strain)
    {
        if (!IsIsotropic(kind))
        {
            return Multiply(Anisotropic(kind), strain);
        }

        (double lambda, double mu) = Lame(kind);
        double pressure = 3 * lambda * strain.Mean;
        return new SymmetricTensor(2 * mu * strain.Normal + new Vec3(pressure, pressure, pressure), 2 * mu * strain.Shear);
    }

    private static SymmetricTensor Multiply(double[] c, SymmetricTensor strain)
    {
        double Row(int n) => new Vec3(c[6 * n], c[6 * n + 1], c[6 * n + 2]).Dot(strain.Normal)
            + 2 * new Vec3(c[6 * n + 5], c[6 * n + 3], c[6 * n + 4]).Dot(strain.Shear);
        return new SymmetricTensor(new Vec3(Row(0), Row(1), Row(2)), new Vec3(Row(5), Row(3), Row(4)));
    }

    private double[] Anisotropic(int kind)
    {
        if (_voigt[kind] is not { } matrix)
        {
            matrix = _voigt[kind] = Array.ConvertAll(body.Materials.Kinds[kind].Voigt!, entry => _unit * entry);
            SemiDefinite.Invert(matrix, 6);
        }

        return matrix;
    }
}
