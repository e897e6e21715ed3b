using Msmfe.Core.Faults;

namespace Msmfe.Core.Runs;

/// <summary>How the numerics speak to whoever runs them. Every rank makes the same calls in the same order.</summary>
internal interface IRunObserver
{
    /// <summary>A stage begins, such as "multigrid set-up".</summary>
    void Stage(string name);

    /// <summary>Something that puts the result in doubt.</summary>
    void Warn(Finding finding);

    /// <summary>Something that was decided on the user's behalf.</summary>
    void Note(Finding finding);

    /// <summary>An iteration has ended. May communicate, and may throw on all ranks to stop the solve.</summary>
    void Iterated(IIterate iterate);
}

/// <summary>The state of a running solve, as far as a checkpoint needs it.</summary>
internal interface IIterate
{
    int Iteration { get; }

    double RelativeResidual { get; }

    /// <summary>
    /// Whether <see cref="RunContext.AttentionWanted"/> answered true on any rank during this iteration. The answer rides
    /// on the solver's own reduction, so it is the same on all ranks and costs no message.
    /// </summary>
    bool AttentionWanted { get; }

    IUnknowns Unknowns { get; }
}

/// <summary>The current solution on this rank's cells, in a form that does not depend on the partition.</summary>
internal interface IUnknowns
{
    Core.Mesh.CellBox Block { get; }

    int ValuesPerCell { get; }

    /// <summary>Collective. Must come before the rows are read, since a cell's values may lie on other ranks.</summary>
    void PrepareToRead()
    {
    }

    /// <summary>Copies out the block's row of cells at the global (j, k), a cell's values adjacent. Voids are zero.</summary>
    void ReadRow(int j, int k, Span<double> values);

    /// <summary>The reverse of <see cref="ReadRow"/>.</summary>
    void WriteRow(int j, int k, ReadOnlySpan<double> values);
}
