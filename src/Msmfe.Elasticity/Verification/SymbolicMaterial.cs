using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Verification;

/// <summary>
/// Hooke's law on formulas, in Voigt order with engineering shear. It shares no code with the solver's materials, so that a
/// manufactured load cannot share their mistakes. A material that varies smoothly does so within a cell too.
/// </summary>
internal sealed class SymbolicMaterial(Material material)
{
    private readonly ElasticityForm _form = material.Elasticity!.Form;
    private readonly bool _isIsotropic = material.Elasticity!.IsIsotropic;

    // Of an anisotropic material: its stiffness along the grid's axes.
    private readonly Formula[] _constants = ConstantsOnGrid(material);

    private Formula Mu => _form == ElasticityForm.YoungPoisson ? _constants[0] / (2 * (1 + _constants[1])) : _constants[1];

    // 1 − 2ν is exact in floating point near ν = ½.
    private Formula Lambda => _form switch
    {
        ElasticityForm.YoungPoisson => 2 * Mu * _constants[1] / (1 - 2 * _constants[1]),
        ElasticityForm.BulkShear => _constants[0] - 2 * Mu / 3,
        _ => _constants[0],
    };

    /// <summary>σ = σ₀ + C(ε − αT) − biot·p I.</summary>
    public Formula[] Stress(Formula[] totalStrain, Load load)
    {
        Formula alike = material.Expansion ?? 0;
        Formula[] expansion = material.ExpansionAlongAxes is { } alongAxes
            ? new SymbolicAxes(material).StrainOnGrid([.. alongAxes, 0, 0, 0])
            : [alike, alike, alike, 0, 0, 0];
        Formula pore = ((material.Biot ?? 1) * (load.PorePressure ?? 0)).BranchByCell();
        Formula[] strain = [.. totalStrain.Select((value, n) => value - (expansion[n] * (load.Temperature ?? 0)).BranchByCell())];
        Formula Initial(int n) => load.InitialStress?[n].BranchByCell() ?? 0;
        return [.. Elastic(strain).Select((value, n) => value - (n < 3 ? pore : 0) + Initial(n))];
    }

    /// <summary>
    /// 2G for the planes yz, xz and xy, where 1/G is the compliance's diagonal entry. Unless that must be
    /// <paramref name="exact"/>, the stiffness's entry stands in for G, which spares the inversion.
    /// </summary>
    public Formula[] RotationScale(bool exact) =>
    [
        .. Enumerable.Range(3, 3).Select(n =>
            2 * (_isIsotropic ? Mu : exact ? CondensedStiffness(n) : _constants[7 * n])),
    ];

    private static Formula[] ConstantsOnGrid(Material material)
    {
        ElasticLaw law = material.Elasticity!;
        Formula[] given = [.. law.Constants.Select(constant => constant.BranchByCell())];
        Formula[] own = law.Form == ElasticityForm.Orthotropic ? OrthotropicStiffness(given) : given;
        if (law.IsIsotropic || material.Orientation is null)
        {
            return own;
        }

        // The stress under each unit strain is a column of the stiffness, and so a row too.
        var axes = new SymbolicAxes(material);
        Formula[] Unit(int component) => [.. Enumerable.Range(0, 6).Select(n => (Formula)(n == component ? 1 : 0))];
        return [.. Enumerable.Range(0, 6).SelectMany(n => axes.StressOnGrid(Times(own, axes.StrainInMaterial(Unit(n)))))];
    }

    // The inverse of the compliance's normal block, by its cofactors.
    private static Formula[] OrthotropicStiffness(Formula[] c)
    {
        (Formula yz, Formula xz, Formula xy) = (-c[3] / c[1], -c[4] / c[0], -c[5] / c[0]);
        Formula[] normal = [1 / c[0], xy, xz, xy, 1 / c[1], yz, xz, yz, 1 / c[2]];
        Formula At(int i, int j) => normal[3 * (i % 3) + j % 3];
        Formula Cofactor(int i, int j) => At(i + 1, j + 1) * At(i + 2, j + 2) - At(i + 1, j + 2) * At(i + 2, j + 1);
        Formula determinant = At(0, 0) * Cofactor(0, 0) + At(0, 1) * Cofactor(0, 1) + At(0, 2) * Cofactor(0, 2);
        Formula Entry(int i, int j) => i < 3 && j < 3 ? Cofactor(i, j) / determinant : i == j ? c[3 + i] : 0;
        return [.. Enumerable.Range(0, 36).Select(n => Entry(n / 6, n % 6))];
    }

    private static Formula[] Times(Formula[] stiffness, Formula[] strain) =>
        [.. stiffness.Chunk(6).Select(row => row.Zip(strain, (c, e) => c * e).Aggregate((sum, next) => sum + next))];

    private Formula[] Elastic(Formula[] strain)
    {
        if (!_isIsotropic)
        {
            return Times(_constants, strain);
        }

        // λ multiplies the finished trace: adding it to 2μ first would round μ away when it is 1e9 times larger.
        Formula hydrostatic = Lambda * (strain[0] + strain[1] + strain[2]);
        Formula mu = Mu;
        return [.. strain.Select((value, n) => n < 3 ? hydrostatic + 2 * mu * value : mu * value)];
    }

    /// <summary>1/(C⁻¹)_nn: what is left of C_nn once the other five strains are eliminated.</summary>
    private Formula CondensedStiffness(int kept)
    {
        Formula[] c = _constants;
        for (int pivot = 0; pivot < 6; pivot++)
        {
            if (pivot != kept)
            {
                Formula[] before = c;
                Formula At(int row, int column) => before[6 * row + column];
                c = [.. before.Select((entry, n) => entry - At(n / 6, pivot) / At(pivot, pivot) * At(pivot, n % 6))];
            }
        }

        return c[7 * kept];
    }
}
