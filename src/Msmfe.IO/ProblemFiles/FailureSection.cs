using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads [failure].</summary>
internal static class FailureSection
{
    public static FailureCriterion? Read(Table top, FormulaScope scope) => null;
}
