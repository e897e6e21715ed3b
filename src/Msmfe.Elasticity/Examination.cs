using Msmfe.Core.Connectivity;
using Msmfe.Core.Faults;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Supports;

namespace Msmfe.Elasticity;

/// <summary>Builds a problem's body, and makes every check that comes before the set-up. Its methods are collective.</summary>
internal static class Examination
{
    public static SupportedBody Of(Problem problem, RunContext context)
    {
        using var timing = context.Profiler["model"].Time();
        if (problem.Contacts == Contacts.Welded && !problem.Traits.HasNodes)
        {
            throw MsmfeException.BadInput(problem.ContactsOrigin, new MethodCannotWeld(problem.Method)).Everywhere();
        }

        foreach (string warning in problem.Warnings)
        {
            context.Observer?.Warn(new TextFinding(warning));
        }

        context.Observer?.Stage("materials and supports");
        SupportedBody supported = OfSupports(BodyBuilder.Build(problem, context), context);
        Probes.RequireInSolid(supported.Body);
        FailureLoad.RequireCells(supported.Body);
        return supported;
    }

    /// <summary>Refuses a singular model, and warns of a doubtful one.</summary>
    public static SupportedBody OfSupports(Body body, RunContext context)
    {
        using var timing = context.Profiler["model/supports"].Time();

        FluidChecks.Refuse(body);
        bool welded = body.Problem.Contacts == Contacts.Welded;
        if (body.Problem.Solver.KeepLargestPiece)
        {
            body = LargestPiece.Of(body, context.Observer);
        }

        // These come first, since they may explain a refusal.
        IdleBoundaries.Warnings(body).ForEach(warning => context.Observer?.Warn(warning));
        if (welded && body.Problem.Solver.DropLoosePieces)
        {
            body = HangingPieces.WithoutSwung(body, context.Observer);
        }

        var pieces = new Pieces(body.Cells, welded);
        SupportedBody supported = SupportedBody.Examine(body, pieces, context);
        Doubts.About(supported.Body, pieces).ForEach(warning => context.Observer?.Warn(warning));
        FluidChecks.Tell(supported.Body, context.Observer);
        return supported;
    }
}
