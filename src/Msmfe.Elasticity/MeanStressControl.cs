using Msmfe.Core.Runs;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity;

/// <summary>Finds the mean strains that give a load case its prescribed mean stresses. Its methods are collective.</summary>
/// <param name="solve">Solves a load case whose mean strain is known.</param>
internal sealed class MeanStressControl(Body body, RunContext context, Func<SolveOptions, Solution> solve)
{
    public Body Body => body;

    public RunContext Context => context;

    public Solution Solve(SolveOptions options) => solve(options);
}
