using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Verification;

/// <summary>A material's rotation R on formulas. Tensors are in Voigt order, and strains have engineering shear.</summary>
internal sealed class SymbolicAxes(Material material)
{
    // Row by row.
    private readonly Formula[] _rotation = material.Orientation switch
    {
        null => Constant(MaterialAxes.OfGrid),
        { Form: OrientationForm.Quaternion } turn => OfQuaternion([.. turn.Values.Select(value => value.BranchByCell())]),

        // An axis that is zero is refused with the materials.
        var turn when turn.Values.All(value => value.ConstantValue is not null) => Constant(
            MaterialAxes.From(turn.Form, [.. turn.Values.Select(value => value.ConstantValue!.Value)]) ?? MaterialAxes.OfGrid),
        _ => throw MsmfeException.BadInput(material.Origin, new OrientationBesideExact()).Everywhere(),
    };

    /// <summary>R σ Rᵀ.</summary>
    public Formula[] StressOnGrid(Formula[] stress) => Turn(stress, (i, k) => _rotation[3 * i + k]);

    /// <summary>R ε Rᵀ.</summary>
    public Formula[] StrainOnGrid(Formula[] strain) => ScaleShear(2, StressOnGrid(ScaleShear(0.5, strain)));

    /// <summary>Rᵀ ε R.</summary>
    public Formula[] StrainInMaterial(Formula[] strain) =>
        ScaleShear(2, Turn(ScaleShear(0.5, strain), (i, k) => _rotation[3 * k + i]));

    private static Formula[] Constant(MaterialAxes axes) => [.. Enumerable.Range(0, 9).Select(n => (Formula)axes[n % 3][n / 3])];

    private static Formula[] OfQuaternion(Formula[] q)
    {
        (Formula w, Formula x, Formula y, Formula z) = (q[0], q[1], q[2], q[3]);
        Formula s = 2 / (w * w + x * x + y * y + z * z);
        return
        [
            1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y),
            s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x),
            s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y),
        ];
    }

    private static Formula[] ScaleShear(double factor, Formula[] voigt) =>
        [.. voigt.Select((value, n) => n < 3 ? value : factor * value)];

    private static Formula[] Turn(Formula[] voigt, Func<int, int, Formula> r)
    {
        Formula Entry(int i, int j) => Enumerable.Range(0, 9).Select(n => (K: n / 3, L: n % 3))
            .Aggregate((Formula)0, (sum, at) => sum + r(i, at.K) * r(j, at.L) * voigt[at.K == at.L ? at.K : 6 - at.K - at.L]);
        return [Entry(0, 0), Entry(1, 1), Entry(2, 2), Entry(1, 2), Entry(0, 2), Entry(0, 1)];
    }
}
