using Msmfe.Core.Runs;
using Msmfe.Elasticity.Discretizations;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Supports;
using Msmfe.Elasticity.Trilinear.Recovery;

namespace Msmfe.Elasticity;

/// <summary>Chooses the equations that a body's method asks for. Its methods are collective.</summary>
internal static class Discretize
{
    public static IDiscreteSystem SetUp(SupportedBody supported, ModelSummary model, RunContext context)
    {
        if (supported.Body.Problem.Traits.HasNodes)
        {
            context.Admit?.Invoke(MemoryEstimate.ForEachRank + MemoryEstimate.ForNodes(supported.Body, model));
            return new TrilinearMethod(supported, context);
        }

        var body = new MixedBody(supported.Body) { Pistons = supported.Pistons };
        context.Admit?.Invoke(MemoryEstimate.ForEachRank + MemoryEstimate.ForBody(body, model));
        return new MixedSystem(body, supported.NullSpace, context);
    }

    /// <summary>What a solve would take on this rank, beside what every rank takes anyway.</summary>
    public static long WorkingBytes(Body body, ModelSummary model) =>
        body.Problem.Traits.HasNodes ? MemoryEstimate.ForNodes(body, model) : MemoryEstimate.ForBody(new MixedBody(body), model);
}
