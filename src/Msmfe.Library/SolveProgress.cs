using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;

namespace Msmfe.Library;

/// <summary>The state of a solve after an iteration.</summary>
public sealed class SolveProgress
{
    internal SolveProgress(IIterate iterate) => (Iteration, RelativeResidual) = (iterate.Iteration, iterate.RelativeResidual);

    /// <summary>The iterations so far.</summary>
    public int Iteration { get; }

    /// <summary>The norm of the residual over that of the load.</summary>
    public double RelativeResidual { get; }
}

/// <summary>Passes a solve's progress to the caller, and the caller's cancellation on any rank to all ranks.</summary>
internal sealed class CallerObserver(
    ICommunicator world, Action<SolveProgress>? progress, CancellationToken cancellation) : IRunObserver
{
    public List<string> Warnings { get; } = [];

    public List<string> Notes { get; } = [];

    public Action<SolveProgress>? Progress { get; set; } = progress;

    public bool IsCancelled => cancellation.IsCancellationRequested;

    public void Stage(string name) => StopIf(world.Any(IsCancelled));

    public void Warn(Finding finding)
    {
        string warning = LibraryWording.Instance.Say(finding);
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }

    public void Note(Finding finding) => Notes.Add(LibraryWording.Instance.Say(finding));

    public void Iterated(IIterate iterate)
    {
        StopIf(iterate.AttentionWanted);
        Progress?.Invoke(new SolveProgress(iterate));
    }

    private void StopIf(bool cancelled)
    {
        if (cancelled)
        {
            throw new OperationCanceledException(cancellation);
        }
    }
}

/// <summary>A simulation has one observer, and each call has its own.</summary>
internal sealed class Relay : IRunObserver
{
    public required CallerObserver Call { get; set; }

    public RunContext ContextOn(ICommunicator world) => new(world) { Observer = this, AttentionWanted = () => Call.IsCancelled };

    public void Stage(string name) => Call.Stage(name);

    public void Warn(Finding finding) => Call.Warn(finding);

    public void Note(Finding finding) => Call.Note(finding);

    public void Iterated(IIterate iterate) => Call.Iterated(iterate);
}
