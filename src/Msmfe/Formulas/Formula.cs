namespace Msmfe.Formulas;

/// <summary>The names that a formula may use beside x, y, z and pi. A field's index is its place in the list.</summary>
internal sealed record FormulaScope(IReadOnlyDictionary<string, double> Constants, IReadOnlyList<string> Fields)
{
    public static FormulaScope Empty { get; } = new(new Dictionary<string, double>(), []);
}

/// <summary>An immutable, compiled function of position and fields. True is 1 and false is 0.</summary>
internal sealed class Formula
{
    /// <summary>Where the user wrote it, as "file:line: key"; empty if nowhere.</summary>
    public string Origin { get; private init; } = "";

    /// <summary>The value, if it is the same everywhere.</summary>
    public double? ConstantValue { get; private init; }

    /// <summary>Whether the value can vary within one cell.</summary>
    public bool VariesWithinCell => ConstantValue is null;

    public static implicit operator Formula(double value) => Constant(value);

    public static Formula operator -(Formula a) => Constant(-a.ConstantValue!.Value, a.Origin);

    public static Formula Constant(double value, string origin = "") => new() { ConstantValue = value, Origin = origin };

    /// <summary>Throws bad input, which starts with <paramref name="origin"/>, if the text is no formula.</summary>
    public static Formula Parse(string text, FormulaScope scope, string origin = "") => throw new NotImplementedException();

    /// <summary>Writes one value for each point. Throws bad input, naming the point, if one is not finite.</summary>
    public void Evaluate(PointBatch points, Span<double> values) => values[..points.Count].Fill(ConstantValue!.Value);
}
