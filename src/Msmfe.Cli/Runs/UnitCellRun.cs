using Msmfe.Elasticity.Problems;

namespace Msmfe.Cli.Runs;

/// <summary>The steps that <see cref="StiffnessRun"/> and <see cref="ConductivityRun"/> share.</summary>
internal static class UnitCellRun
{
    /// <summary>Collective.</summary>
    /// <param name="choices">Those of the verb's options that change the answer, for the checkpoint's fingerprint.</param>
    public static SolverRun Start(Session session, ResumableOptions options, Problem problem, string choices, bool withFields)
    {
        // A load case that was finished without its fields would not do for a run that wants them.
        string task = $"homogenize {choices}{(withFields ? " with fields" : "")}";
        var run = SolverRun.Start(session, options, problem, task, UnitCellFields.Files);
        if (problem.Cases.Count > 0)
        {
            run.Observer.Warn("homogenize applies loads of its own, and leaves out [[case]]. Run `msmfe solve` for those.");
        }

        return run;
    }

    /// <summary>Whether the file has something that the unit loads replace.</summary>
    public static bool HasOwnLoads(Problem written) =>
        written.Boundaries.Count > 0 || written.Load != new Load() || written.ExactDisplacement is not null;

    public static void BeginCase(SolverRun run, int loadCase, int cases, Func<int, string> nameOf)
    {
        // The model and each set-up leave tens of bytes a cell of garbage, which would stay resident and add to the peak.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        run.Observer.Heading = $"{nameOf(loadCase)} ({loadCase + 1} of {cases})";
    }
}
