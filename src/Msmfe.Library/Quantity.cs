using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;

namespace Msmfe.Library;

/// <summary>
/// A number, or a formula in x, y, z and the problem's fields. Both convert to it by themselves. After
/// <see cref="ElasticProblem.WithSteps"/>, loads and boundary values may also use the time t.
/// </summary>
public sealed class Quantity
{
    private readonly double _number;
    private readonly string? _formula;

    private Quantity(double number, string? formula) => (_number, _formula) = (number, formula);

    /// <summary>A value that is the same everywhere.</summary>
    public static implicit operator Quantity(double number) => new(number, null);

    /// <summary>A formula as a problem file has them, such as "1 + 0.1 * sin(pi * x)".</summary>
    public static implicit operator Quantity(string formula) =>
        new(0, formula ?? throw new ArgumentNullException(nameof(formula)));

    internal Formula Compile(FormulaScope scope, string origin) =>
        _formula is not null ? Formula.Parse(_formula, scope, origin)
        : double.IsFinite(_number) ? Formula.Constant(_number, origin)
        : throw MsmfeException.BadInput(origin, "the number is not finite.");
}
