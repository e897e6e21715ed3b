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
    private readonly Formula[] _constants = [.. material.Elasticity!.Constants.Select(constant => constant.BranchByCell())];

    private Formula Mu => _form == ElasticityForm.YoungPoisson ? _constants[0] / (2 * (1 + _constants[1])) : _constants[1];

    // 1 − 2ν is exact in floating point near ν = ½.
    private Formula Lambda => _form switch
    {
        ElasticityForm.YoungPoisson => 2 * Mu * _constants[1] / (1 - 2 * _constants[1]),
        ElasticityForm.BulkShear => _constants[0] - 2 * Mu / 3,
        _ => _constants[0],
    };

    /// <summary>σ = C(ε − αT I) − biot·p I.</summary>
    public Formula[] Stress(Formula[] totalStrain, Load load)
    {
        Formula thermal = ((material.Expansion ?? 0) * (load.Temperature ?? 0)).BranchByCell();
        Formula pore = ((material.Biot ?? 1) * (load.PorePressure ?? 0)).BranchByCell();
        Formula[] strain = [.. totalStrain.Select((value, n) => n < 3 ? value - thermal : value)];
        return [.. Elastic(strain).Select((value, n) => n < 3 ? value - pore : value)];
    }

    /// <summary>
    /// 2G for the planes yz, xz and xy, where 1/G is the compliance's diagonal entry. Unless that must be
    /// <paramref name="exact"/>, the stiffness's entry stands in for G, which spares the inversion.
    /// </summary>
    public Formula[] RotationScale(bool exact) =>
    [
        .. Enumerable.Range(3, 3).Select(n =>
            2 * (_form != ElasticityForm.Stiffness ? Mu : exact ? CondensedStiffness(n) : _constants[7 * n])),
    ];

    private Formula[] Elastic(Formula[] strain)
    {
        if (_form == ElasticityForm.Stiffness)
        {
            return [.. _constants.Chunk(6).Select(row => row.Zip(strain, (c, e) => c * e).Aggregate((sum, next) => sum + next))];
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
