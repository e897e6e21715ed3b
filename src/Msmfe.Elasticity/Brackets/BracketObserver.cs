using Msmfe.Core.Faults;
using Msmfe.Core.Runs;

namespace Msmfe.Elasticity.Brackets;

/// <summary>
/// Hides the trilinear iterations from a run's observer. When one needs its attention, for a signal or a checkpoint, the
/// observer sees the finished mixed solve again. So it saves that solution, and a resumed run has only the bracket left to do.
/// </summary>
internal sealed class BracketObserver(IRunObserver? outer, IIterate mixed) : IRunObserver, IIterate
{
    private const int IterationsBetweenStages = 20;

    public int Iteration => Math.Max(0, mixed.Iteration);

    public double RelativeResidual => mixed.Iteration < 0 ? 0 : mixed.RelativeResidual;

    public bool AttentionWanted => true;

    public IUnknowns Unknowns => mixed.Unknowns;

    public void Stage(string name)
    {
    }

    public void Warn(Finding finding) => outer?.Warn(finding);

    public void Note(Finding finding) => outer?.Note(finding);

    public void Iterated(IIterate iterate)
    {
        if (iterate.AttentionWanted)
        {
            outer?.Iterated(this);
        }

        if (iterate.Iteration % IterationsBetweenStages == 0)
        {
            outer?.Stage($"bracket, iteration {iterate.Iteration}");
        }
    }
}
