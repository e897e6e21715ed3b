using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Verification;

/// <summary>
/// What follows from a problem's exact displacement by differentiation. Every condition, in the displacement or among the
/// materials, is taken at the cell's centre, so that the fields are smooth on each closed cell.
/// </summary>
internal sealed class ExactFields
{
    private readonly Formula[,] _gradient = new Formula[3, 3];
    private readonly Formula[] _stress = [0, 0, 0, 0, 0, 0];
    private readonly Formula[] _rotationScale = [1, 1, 1];
    private readonly string _origin;

    public ExactFields(Problem problem)
    {
        IReadOnlyList<Formula> given = problem.ExactDisplacement
            ?? throw new ArgumentException("The problem has no exact displacement.", nameof(problem));
        _origin = given.Select(u => u.Origin).FirstOrDefault(origin => origin.Length > 0) ?? problem.Origin;
        Displacement = [.. given.Select(u => u.BranchByCell())];
        for (int n = 0; n < 9; n++)
        {
            _gradient[n / 3, n % 3] = Displacement[n / 3].Derivative(n % 3);
        }

        Formula[] strain = [Gradient(0, 0), Gradient(1, 1), Gradient(2, 2), Shear(1, 2), Shear(0, 2), Shear(0, 1)];
        foreach (Material material in problem.Materials.Where(material => material.Elasticity is not null))
        {
            // Nothing is evaluated within a void, so the entries of voids need no branch.
            var law = new SymbolicMaterial(material);
            Formula where = material.Where?.AtCellCentre() ?? 1;
            Overlay(_stress, where, law.Stress(strain, problem.Load));
            Overlay(_rotationScale, where, law.RotationScale(problem.Traits.ScalesRotation));
        }
    }

    public IReadOnlyList<Formula> Displacement { get; }

    /// <summary>∂u_i/∂x_d.</summary>
    public Formula Gradient(int i, int d) => Derived(_gradient[i, d], "gradient");

    /// <summary>The axial vector, ½ curl u.</summary>
    public Formula Rotation(int i) => 0.5 * (Gradient((i + 2) % 3, (i + 1) % 3) - Gradient((i + 1) % 3, (i + 2) % 3));

    /// <summary>Twice the cell's shear modulus in the plane normal to i: the scaled method's factor on a rotation.</summary>
    public Formula RotationScale(int i) => Derived(_rotationScale[i].AtCellCentre(), "material");

    public Formula Stress(int i, int d) => Derived(_stress[i == d ? i : 6 - i - d], "stress");

    public Formula Divergence(int i) =>
        Derived(Stress(i, 0).Derivative(0) + Stress(i, 1).Derivative(1) + Stress(i, 2).Derivative(2), "body force");

    private static void Overlay(Formula[] earlier, Formula where, Formula[] later)
    {
        for (int n = 0; n < earlier.Length; n++)
        {
            earlier[n] = Formula.If(where, later[n], earlier[n]);
        }
    }

    private Formula Shear(int i, int d) => Gradient(i, d) + Gradient(d, i);

    private Formula Derived(Formula formula, string what) =>
        formula.WithOrigin($"{_origin} (the {what} that goes with it)".TrimStart());
}
