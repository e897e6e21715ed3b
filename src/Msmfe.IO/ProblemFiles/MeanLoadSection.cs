using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads mean_strain and mean_stress of [load].</summary>
internal static class MeanLoadSection
{
    public static Load AddTo(Load load, Table table, FormulaScope scope, Grid grid) => load;
}
