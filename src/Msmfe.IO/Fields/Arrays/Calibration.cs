namespace Msmfe.IO.Fields.Arrays;

/// <summary>A file's own rule from its stored values to physical ones, such as Hounsfield units.</summary>
/// <param name="Description">The rule and who wrote it, for messages.</param>
/// <param name="Function">Null if the rule is of a kind that cannot be applied here.</param>
internal sealed record Calibration(string Description, Func<double, double>? Function)
{
    public const string Unsupported = "Write it in a formula, and add calibrate = false.";

    /// <summary>The warning for a user who has not said whether to apply it.</summary>
    public string Warning => $"its values are taken as stored, so {Description} is not applied. "
        + (Function is null ? Unsupported : "Add calibrate = true to apply it, or calibrate = false to keep the stored values.");

    /// <summary>Null if the polynomial changes nothing.</summary>
    /// <param name="coefficients">The constant one first.</param>
    public static Calibration? Polynomial(string author, double[] coefficients)
    {
        if (coefficients.Select((factor, power) => factor == (power == 1 ? 1 : 0)).All(isNeutral => isNeutral))
        {
            return null;
        }

        IEnumerable<string> terms = coefficients.Select((factor, power) => FormattableString.Invariant(
            $"{factor:G10}{power switch { 0 => "", 1 => " * value", _ => $" * value^{power}" }}"));
        return new Calibration($"{author} calibration, {string.Join(" + ", terms).Replace("+ -", "- ")},", value =>
        {
            double sum = 0;
            for (int power = coefficients.Length - 1; power >= 0; power--)
            {
                sum = sum * value + coefficients[power];
            }

            return sum;
        });
    }

    public void Apply(Span<double> values)
    {
        Func<double, double> function = Function ?? throw new FieldFault($"{Description} cannot be applied. {Unsupported}");
        foreach (ref double value in values)
        {
            value = function(value);
        }
    }
}
