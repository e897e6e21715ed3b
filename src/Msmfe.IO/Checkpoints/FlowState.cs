using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Checkpoints;

/// <summary>
/// The library's checkpoint of a problem with flow. Unlike a <see cref="StepCheckpoint"/> it has no results, so it has a folder
/// and a fingerprint of its own. Its values are the finished steps' times, and then the fluid's totals. All is collective.
/// </summary>
internal sealed class FlowState(ICommunicator world, Problem problem)
{
    public const string FolderName = "msmfe-flow-state";

    // Taken at the set-up, since the caller may later change the arrays behind the fields.
    private readonly Fingerprint _fingerprint = Fingerprint.Of("library steps", problem, world);

    public void Save(CoupledSimulation simulation, string parent)
    {
        double[] values = [.. problem.Flow!.Times.Take(simulation.StepsDone), .. simulation.Totals];
        var steps = new FinishedCase(0, problem.Solver.Tolerance, new Convergence("", true, 0, 0, false, []), values);
        simulation.State.PrepareToRead();
        Within(parent, FolderName).Save(
            new Checkpoint(_fingerprint, [steps], null), simulation.State, loadCase: 1, simulation.StepsDone);
    }

    /// <summary>Returns false if there is no state. If this throws, the simulation is as it was.</summary>
    public bool Resume(CoupledSimulation simulation, string parent, Action<Finding> warn)
    {
        CheckpointFolder folder = Within(parent, FolderName);
        if (!folder.Exists())
        {
            CheckpointFolder programs = Within(parent, CheckpointFolder.FolderName);
            return !programs.Exists() ? false : throw MsmfeException.BadInput(
                programs.Name,
                "this checkpoint is the msmfe program's, and only the program can go on from it. Choose another folder.")
                .Everywhere();
        }

        Checkpoint checkpoint = folder.Load(_fingerprint);
        (SavedIterate state, FinishedCase steps) = folder.Reading(() => Checked(checkpoint, simulation.Totals.Count));
        simulation.Restore(state.Iteration, [.. steps.Values.Skip(state.Iteration)], cells => Fill(cells, folder, state));
        if (state.Iteration > 0 && steps.Tolerance > problem.Solver.Tolerance)
        {
            warn(new TextFinding("the tolerance is tighter now, but the steps up to t = "
                + $"{Numbers.Real(steps.Values[state.Iteration - 1])} are not solved again. Start afresh for that."));
        }

        return true;
    }

    // A damaged row is found only after others have been written.
    private static void Fill(IUnknowns cells, CheckpointFolder folder, SavedIterate state)
    {
        Index3[] starts = cells.Block.Count == 0 ? [] : [.. cells.Block.Layer(Side.XMinus).Cells()];
        int length = cells.Block.Size.X * cells.ValuesPerCell;
        double[] before = new double[starts.Length * length];
        cells.PrepareToRead();
        foreach ((int n, Index3 start) in starts.Index())
        {
            cells.ReadRow(start.Y, start.Z, before.AsSpan(n * length, length));
        }

        try
        {
            folder.Restore(state, cells);
        }
        catch (MsmfeException)
        {
            foreach ((int n, Index3 start) in starts.Index())
            {
                cells.WriteRow(start.Y, start.Z, before.AsSpan(n * length, length));
            }

            throw;
        }
    }

    private (SavedIterate, FinishedCase) Checked(Checkpoint checkpoint, int totals)
    {
        if (checkpoint is not { Iterate: { Iteration: >= 0 } state, FinishedCases: [var steps] }
            || steps.Values.Count != state.Iteration + totals)
        {
            throw new InvalidDataException("is damaged: its index has no steps");
        }

        StepCheckpoint.CompareTimes([.. steps.Values.Take(state.Iteration)], problem.Flow!, mayBeAll: true);
        return (state, steps);
    }

    // The ranks may have different working directories.
    private CheckpointFolder Within(string parent, string child)
    {
        string name = Path.Combine(parent, child);
        return new CheckpointFolder(world, world.BroadcastText(Path.GetFullPath(name), 0), name, output: null);
    }
}
