using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>
/// The compliance A of a cell. Isotropic: Aσ = Shear·(σ − ⅓ tr σ I) + ⅓ Bulk·tr σ I, which keeps its digits as ν → ½.
/// </summary>
/// <param name="Entry">The index in the problem's list of materials.</param>
/// <param name="Shear">1/(2μ); for an anisotropic material the mean over the three pairs; zero for a void.</param>
/// <param name="Bulk">1/(3K).</param>
/// <param name="Voigt">The 6×6 compliance with engineering shear. Null for an isotropic material, however given.</param>
internal readonly record struct CellMaterial(int Entry, double Shear, double Bulk, double[]? Voigt)
{
    public bool IsVoid
    {
        [MethodImpl(Inline)]
        get => Shear == 0;
    }

    /// <summary>Whether a shear stress makes any strain but its own: the material is not orthotropic along the grid.</summary>
    public bool IsCoupled { get; private init; }

    /// <summary>Checks the user's constants. On a fault it returns a void, and says what is wrong.</summary>
    public static CellMaterial From(int entry, ElasticityForm form, ReadOnlySpan<double> constants, out MaterialFault? fault)
    {
        if (form == ElasticityForm.Stiffness)
        {
            return FromStiffness(entry, constants, out fault);
        }

        if (form == ElasticityForm.Orthotropic)
        {
            return FromOrthotropic(entry, constants, out fault);
        }

        double first = constants[0];
        double second = constants[1];
        fault = form switch
        {
            ElasticityForm.YoungPoisson when first <= 0 => new YoungNotPositive(first),
            ElasticityForm.YoungPoisson when second is >= 0.5 or <= -1 => new PoissonOutOfRange(second),
            ElasticityForm.YoungPoisson => null,
            _ when second <= 0 => new ShearNotPositive(second),
            ElasticityForm.LambdaMu when 3 * first + 2 * second <= 0 => new LambdaTooSmall(first, -2 * second / 3),
            ElasticityForm.BulkShear when first <= 0 => new BulkNotPositive(first),
            _ => null,
        };
        (double shear, double bulk) = form switch
        {
            ElasticityForm.YoungPoisson => ((1 + second) / first, (1 - 2 * second) / first),
            ElasticityForm.LambdaMu => (1 / (2 * second), 1 / (3 * first + 2 * second)),
            _ => (1 / (2 * second), 1 / (3 * first)),
        };
        if (fault is null && (Math.Max(shear, bulk) > 1e100 || Math.Min(shear, bulk) < 1e-100))
        {
            fault = new ModuliOutOfRange();
        }

        return fault is null ? new CellMaterial(entry, shear, bulk, null) : default;
    }

    /// <summary>The same material, with its own axes pointing along these.</summary>
    public CellMaterial Turned(MaterialAxes axes) => Voigt is null ? this : FromCompliance(Entry, axes.TurnCompliance(Voigt));

    /// <summary>1/E along an axis.</summary>
    [MethodImpl(Inline)]
    public double Normal(int axis) => Voigt is null ? (2 * Shear + Bulk) / 3 : Voigt[7 * axis];

    /// <summary>The normal compliance without its share of Poisson's effect: (1 + ν)/E, which is 1/(2μ) if isotropic.</summary>
    [MethodImpl(Inline)]
    public double Uncoupled(int axis) =>
        Voigt is null ? Shear : Math.Max(Normal(axis), 1.5 * Normal(axis) - 0.5 * HydrostaticStrain(axis));

    /// <summary>1/(2G) of the pair of axes other than <paramref name="about"/>. It also acts on that pair's skew part.</summary>
    [MethodImpl(Inline)]
    public double PairShear(int about) => Voigt is null ? Shear : Voigt[7 * (3 + about)] / 2;

    /// <summary>An entry of the 6×6 compliance.</summary>
    public double Compliance(int row, int column) =>
        Voigt is not null ? Voigt[6 * row + column]
        : row < 3 && column < 3 ? (row == column ? Shear : 0) + (Bulk - Shear) / 3
        : row == column ? 2 * Shear : 0;

    /// <summary>A Voigt component of A I, the strain under unit hydrostatic tension.</summary>
    public double HydrostaticStrain(int row) =>
        Voigt is null ? (row < 3 ? Bulk : 0) : Voigt[6 * row] + Voigt[6 * row + 1] + Voigt[6 * row + 2];

    private static CellMaterial FromStiffness(int entry, ReadOnlySpan<double> constants, out MaterialFault? fault)
    {
        Span<double> stiffness = stackalloc double[36];
        constants.CopyTo(stiffness);
        for (int row = 0; row < 6; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double lower = stiffness[6 * row + column];
                double upper = stiffness[6 * column + row];
                if (Math.Abs(lower - upper) > 1e-6 * Math.Sqrt(Math.Abs(stiffness[7 * row] * stiffness[7 * column])))
                {
                    fault = new StiffnessNotSymmetric(row, column, lower, upper);
                    return default;
                }

                stiffness[6 * row + column] = stiffness[6 * column + row] = (lower + upper) / 2;
            }
        }

        // The product of the traces bounds the ratio of the eigenvalues, so only a doubtful matrix needs those.
        double[] voigt = new double[36];
        bool isPositive = VoigtMatrix.TryInvert(stiffness, voigt);
        if (!(isPositive && VoigtMatrix.Trace(stiffness) * VoigtMatrix.Trace(voigt) < 1e12))
        {
            (double least, double greatest) = VoigtMatrix.ExtremeEigenvalues(stiffness);
            if (!(isPositive && least > 1e-13 * greatest))
            {
                fault = new StiffnessNotPositiveDefinite(least, greatest);
                return default;
            }
        }

        // As ν → ½ the compliance loses the digits that would tell whether it is isotropic, and those of its bulk part.
        fault = null;
        return VoigtMatrix.TryUncouple(stiffness) && VoigtMatrix.IsIsotropic(stiffness, VoigtMatrix.OfStiffness)
            ? new CellMaterial(entry, 1 / (2 * stiffness[21]), 1 / VoigtMatrix.Volumetric(stiffness), null)
            : FromCompliance(entry, voigt);
    }

    private static CellMaterial FromOrthotropic(int entry, ReadOnlySpan<double> constants, out MaterialFault? fault)
    {
        ReadOnlySpan<double> young = constants[..3];
        ReadOnlySpan<double> poisson = constants[3..6];
        ReadOnlySpan<double> shear = constants[6..];
        fault = null;
        for (int n = 0; n < 3 && fault is null; n++)
        {
            fault = young[n] <= 0 ? new YoungNotPositive(young[n])
                : shear[n] <= 0 ? new ShearNotPositive(shear[n])
                : Math.Max(young[n], shear[n]) > 1e100 || Math.Min(young[n], shear[n]) < 1e-100 ? new ModuliOutOfRange()
                : null;
        }

        // Scaled to a unit diagonal, the normal block has the entries −ν_ij √(E_j/E_i). All its minors must be positive.
        double[] voigt = new double[36];
        Vec3 scaled = default;
        for (int n = 0; n < 3 && fault is null; n++)
        {
            int i = n == 0 ? 1 : 0;
            int j = n == 2 ? 1 : 2;
            double bound = Math.Sqrt(young[i] / young[j]);
            fault = Math.Abs(poisson[n]) < bound ? null : new PoissonBeyondModuli(n, poisson[n], bound);
            scaled = scaled.With(n, poisson[n] / bound);
            voigt[7 * n] = 1 / young[n];
            voigt[7 * (3 + n)] = 1 / shear[n];
            voigt[6 * i + j] = voigt[6 * j + i] = -poisson[n] / young[i];
        }

        if (fault is null && 1 - scaled.Dot(scaled) - 2 * scaled.X * scaled.Y * scaled.Z <= 1e-13)
        {
            fault = new PoissonRatiosUnstable(new Vec3(poisson[0], poisson[1], poisson[2]));
        }

        return fault is null ? FromCompliance(entry, voigt) : default;
    }

    private static CellMaterial FromCompliance(int entry, double[] voigt)
    {
        bool isCoupled = !VoigtMatrix.TryUncouple(voigt);
        double shear = (voigt[21] + voigt[28] + voigt[35]) / 6;
        double bulk = VoigtMatrix.Volumetric(voigt);
        bool isIsotropic = !isCoupled && VoigtMatrix.IsIsotropic(voigt, VoigtMatrix.OfCompliance);
        return new CellMaterial(entry, shear, bulk, isIsotropic ? null : voigt) { IsCoupled = isCoupled };
    }
}
