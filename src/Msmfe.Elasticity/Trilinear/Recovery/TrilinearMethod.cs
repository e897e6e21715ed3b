using Msmfe.Core.Algebra;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Discretizations;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Elasticity.Supports;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>Trilinear elements as a problem's own method. Its methods are collective.</summary>
internal sealed class TrilinearMethod : IDiscreteSystem
{
    private readonly TrilinearSystem _system;
    private readonly INullSpace? _nullSpace;

    // Null until the loads are changed, so that a single solve keeps nothing.
    private LastDisplacement? _last;

    // Results hold nothing of their solve, so it goes when the next begins.
    private TrilinearSolve? _solve;

    public TrilinearMethod(SupportedBody supported, RunContext context)
    {
        _system = new TrilinearSystem(supported.Body, context);
        _nullSpace = supported.NullSpace is { } cells ? new NodeMotions(_system, cells) : null;
    }

    public IDiscreteSolve Begin(LoadCase loadCase, RunContext context)
    {
        _solve?.Dispose();
        _solve = new TrilinearSolve(_system, loadCase, _nullSpace, context) { Last = _last };
        return new RecoveredSolve(_solve, context);
    }

    public void TakeLoadsOf(Body loaded)
    {
        _system.Body.TakeLoadsOf(loaded);
        _last ??= new LastDisplacement(_system);
    }

    public IReducedSystem Assemble()
    {
        Body body = _system.Body;
        using var solve = new TrilinearSolve(_system, body.Problem.LoadCase, _nullSpace, new RunContext(body.World));
        return new AssembledNodes(solve, _nullSpace);
    }

    public void Dispose()
    {
        _solve?.Dispose();
        _last?.Dispose();
        _system.Dispose();
    }
}
