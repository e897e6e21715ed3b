using Msmfe.Core.Faults;

namespace Msmfe.Core.Formulas;

/// <summary>The names that a formula may use beside x, y, z and pi. A field's index is its place in the list.</summary>
internal sealed record FormulaScope(IReadOnlyDictionary<string, double> Constants, IReadOnlyList<string> Fields)
{
    public static FormulaScope Empty { get; } = new(new Dictionary<string, double>(), []);

    /// <summary>Whether t is the time. Such a formula must be taken <see cref="Formula.AtTime"/> to be evaluated.</summary>
    public bool KnowsTime { get; init; }
}

/// <summary>
/// An immutable, compiled function of position and fields. True is 1 and false is 0.
/// To evaluate several that have much in common, use a <see cref="FormulaProgram"/>.
/// </summary>
internal sealed class Formula
{
    private FormulaProgram? _program;

    private Formula(Term term, string origin)
    {
        Term = term;
        Origin = origin;
    }

    /// <summary>Where the user wrote it, as "file:line: key"; empty if nowhere.</summary>
    public string Origin { get; }

    /// <summary>The value, if it is finite and the same everywhere.</summary>
    public double? ConstantValue => Term.IsConstant && double.IsFinite(Term.Value) ? Term.Value : null;

    /// <summary>Whether the value can vary within one cell.</summary>
    public bool VariesWithinCell => Term.Axes != 0;

    public bool DependsOnTime => Term.InOrder(Term).Exists(term => term.Operation == Operation.Time);

    public Term Term { get; }

    public static implicit operator Formula(double value) => Constant(value);

    public static Formula operator -(Formula a) => new(-a.Term, a.Origin);

    public static Formula operator +(Formula a, Formula b) => new(a.Term + b.Term, FirstOrigin(a, b));

    public static Formula operator -(Formula a, Formula b) => new(a.Term - b.Term, FirstOrigin(a, b));

    public static Formula operator *(Formula a, Formula b) => new(a.Term * b.Term, FirstOrigin(a, b));

    public static Formula operator /(Formula a, Formula b) => new(a.Term / b.Term, FirstOrigin(a, b));

    public static Formula Constant(double value, string origin = "") => new(value, origin);

    /// <summary>x, y or z.</summary>
    public static Formula Coordinate(int axis) => new(Term.Leaf(Operation.Position, axis), "");

    public static Formula If(Formula condition, Formula then, Formula otherwise) =>
        new(Term.Choose(condition.Term, then.Term, otherwise.Term), FirstOrigin(then, otherwise));

    /// <summary>Throws bad input, which starts with <paramref name="origin"/>, if the text is no formula.</summary>
    public static Formula Parse(string text, FormulaScope scope, string origin = "")
    {
        Term term = FormulaParser.Parse(text, scope, origin);
        return term.IsConstant && !double.IsFinite(term.Value)
            ? throw MsmfeException.BadInput(origin, NotFinite(term.Value, ""))
            : new Formula(term, origin);
    }

    public static string NotFinite(double value, string place) => double.IsNaN(value)
        ? $"the formula gives NaN{place}. Look for 0/0, a NaN in a field, or the root, logarithm or fractional power of a "
            + "negative number, and guard it with if(condition, a, b)."
        : $"the formula is infinite{place}. Look for a division by zero, log(0) or an overflow, and guard it with "
            + "if(condition, a, b).";

    public Formula WithOrigin(string origin) => new(Term, origin);

    /// <summary>The formula with a number in place of t. One that does not use t is returned as it is.</summary>
    public Formula AtTime(double time)
    {
        Term Substitute(Term term, Term[] operands) =>
            term.Operation == Operation.Time ? time : operands.Length == 0 ? term : Term.Of(term.Operation, operands);

        return DependsOnTime ? new Formula(Term.Map(Substitute), Origin) : this;
    }

    /// <inheritdoc cref="Calculus.Derivative"/>
    public Formula Derivative(int axis) => new(Calculus.Derivative(Term, axis), Origin);

    /// <summary>Has, all over each cell, the value that this formula has at the cell's centre.</summary>
    public Formula AtCellCentre() => new(Calculus.AtCellCentre(Term), Origin);

    /// <inheritdoc cref="Calculus.BranchByCell"/>
    public Formula BranchByCell() => new(Calculus.BranchByCell(Term), Origin);

    /// <summary>Writes one value for each point. Throws bad input, naming the point, if one is not finite.</summary>
    public void Evaluate(PointBatch points, Span<double> values)
    {
        if (ConstantValue is { } constant)
        {
            values[..points.Count].Fill(constant);
        }
        else if (points.Count > 0)
        {
            // Threads that race here compile equal programs, and either will do.
            (_program ??= new FormulaProgram([this])).Evaluate(points, values);
        }
    }

    private static string FirstOrigin(Formula a, Formula b) => a.Origin.Length > 0 ? a.Origin : b.Origin;
}
