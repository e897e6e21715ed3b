using static Msmfe.Core.Formulas.Operation;

namespace Msmfe.Core.Formulas;

/// <summary>Exact derivatives of formulas, and the choice of one smooth branch for each cell.</summary>
internal static class Calculus
{
    /// <summary>The derivative between the jumps. Fields are constant within a cell.</summary>
    public static Term Derivative(Term root, int axis) =>
        root.Map((term, slopes) => (term.Axes >> axis & 1) == 0 || term.Operation.IsStep() ? 0 : ChainRule(term, slopes));

    public static Term AtCellCentre(Term root) => root.Map(AtCellCentre);

    /// <summary>Takes every condition, and all else that jumps, at the cell's centre.</summary>
    public static Term BranchByCell(Term root)
    {
        var centred = new Dictionary<Term, Term>();
        return root.Map((term, operands) =>
        {
            centred[term] = AtCellCentre(term, Array.ConvertAll(term.Operands, operand => centred[operand]));
            return term.Axes == 0 || term.Operation == Position ? term
                : term.Operation.IsStep() ? centred[term]
                : term.Operation == If ? Term.Of(If, centred[term.Operands[0]], operands[1], operands[2])
                : Term.Of(term.Operation, operands);
        });
    }

    private static Term AtCellCentre(Term term, Term[] operands) =>
        term.Axes == 0 ? term
            : term.Operation == Position ? Term.Leaf(CellCentre, term.Value)
            : Term.Of(term.Operation, operands);

    private static Term ChainRule(Term f, Term[] slopes)
    {
        if (f.Operation == Position)
        {
            return 1;
        }

        Term a = f.Operands[0], b = f.Operands[^1], da = slopes[0], db = slopes[^1];
        return f.Operation switch
        {
            Negate => -da,
            Abs => Term.Of(Sign, a) * da,
            Sqrt => da / (2 * f),
            Cbrt => da / (3 * f * f),
            Exp => f * da,
            Log => da / a,
            Log10 => da / (Math.Log(10) * a),
            Log2 => da / (Math.Log(2) * a),
            Sin => Term.Of(Cos, a) * da,
            Cos => -(Term.Of(Sin, a) * da),
            Tan => (1 + f * f) * da,
            Asin => da / Term.Of(Sqrt, 1 - a * a),
            Acos => -da / Term.Of(Sqrt, 1 - a * a),
            Atan => da / (1 + a * a),
            Sinh => Term.Of(Cosh, a) * da,
            Cosh => Term.Of(Sinh, a) * da,
            Tanh => (1 - f * f) * da,
            Asinh => da / Term.Of(Sqrt, a * a + 1),
            Acosh => da / Term.Of(Sqrt, a * a - 1),
            Atanh => da / (1 - a * a),
            Add => da + db,
            Subtract => da - db,
            Multiply => da * b + a * db,
            Divide => (da - f * db) / b,
            Power => b * Term.Of(Power, a, b - 1) * da + f * Term.Of(Log, a) * db,
            Atan2 => (b * da - a * db) / (a * a + b * b),
            Min => Term.Choose(Term.Of(LessOrEqual, a, b), da, db),
            Max => Term.Choose(Term.Of(LessOrEqual, b, a), da, db),
            If => Term.Choose(a, slopes[1], slopes[2]),
            _ => throw new ArgumentOutOfRangeException(nameof(f), f.Operation, "It has no rule of differentiation."),
        };
    }
}
