using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads [failure].</summary>
internal static class FailureSection
{
    // Pistoia's values, for the distal radius.
    private const double UsualStrain = 0.007;
    private const double UsualVolume = 0.02;

    public static FailureCriterion? Read(Table top, FormulaScope scope) => top["failure"]?.Table(Keys.Failure) is { } table
        ? new FailureCriterion(
            Fraction(table["critical_strain"], scope, "0.007 for 0.7%") ?? UsualStrain,
            Fraction(table["critical_volume"], scope, "0.02 for 2%") ?? UsualVolume,
            table["where"]?.Formula(scope))
        : null;

    private static double? Fraction(Entry? entry, FormulaScope scope, string example) => entry?.Number(scope) switch
    {
        null => null,
        > 0 and < 1 and double value => value,
        _ => throw entry.MustBe($"between 0 and 1, such as {example}"),
    };
}
