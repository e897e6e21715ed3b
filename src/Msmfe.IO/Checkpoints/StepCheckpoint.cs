using System.Text;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Checkpoints;

/// <summary>
/// The checkpoint of a run with [flow]. Its iterate is the state after a step, and counts steps in place of iterations. The
/// results of the finished steps are appended to a journal, so a save does not grow with their number. The index says how
/// much of the journal counts. The methods are collective.
/// </summary>
internal sealed class StepCheckpoint(ICommunicator world, CheckpointFolder folder, Fingerprint fingerprint, Problem problem)
{
    // Goes before each entry, as in RFC 7464. JSON cannot hold it.
    private const char Separator = '\u001e';

    // The index's values: the journal's length and checksum, and the probes' checksum. The fluid's totals follow them.
    private const int OwnValues = 3;

    private Checkpoint? _loaded;
    private long _journalBytes;
    private uint _journalChecksum;

    /// <summary>How many steps the checkpoint has.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether the loaded steps were solved with other probes than the problem's.</summary>
    public bool HadOtherProbes => _loaded?.FinishedCases[0].Values[2] is { } saved && saved != ProbesChecksum();

    /// <summary>Whether the last of them was solved to a looser tolerance.</summary>
    public bool WasLooser => _loaded?.FinishedCases[0].Tolerance > problem.Solver.Tolerance;

    /// <summary>Adds the saved steps to rank 0's history. Refuses them unless they are the first of the problem's.</summary>
    public void Load(Checkpoint checkpoint, StepHistory history)
    {
        folder.Reading(() =>
        {
            if (checkpoint is not { Iterate: { } state, FinishedCases: [{ Values.Count: >= OwnValues } saved] })
            {
                throw new InvalidDataException("is damaged: its index has no steps");
            }

            _loaded = checkpoint;
            Steps = state.Iteration;
            _journalBytes = (long)saved.Values[0];
            _journalChecksum = (uint)saved.Values[1];
            if (world.Rank == 0)
            {
                Array.ForEach(ReadJournal(), history.Add);
                CompareTimes(history.Times, problem.Flow!, mayBeAll: false);
            }

            return true;
        });
    }

    /// <summary>Takes the simulation to the step that was loaded, if any.</summary>
    public void Restore(CoupledSimulation simulation)
    {
        if (_loaded is { Iterate: { } state, FinishedCases: [var saved] })
        {
            simulation.Restore(Steps, [.. saved.Values.Skip(OwnValues)], unknowns => folder.Restore(state, unknowns));
        }
    }

    /// <param name="last">Of the last finished step.</param>
    public void Save(CoupledSimulation simulation, StepHistory history, Convergence last)
    {
        folder.Writing(world.Rank == 0, () => Append(history.Entries.Skip(Steps)));
        double[] values = [_journalBytes, _journalChecksum, ProbesChecksum(), .. simulation.Totals];
        simulation.State.PrepareToRead();
        folder.Save(
            new Checkpoint(fingerprint, [new FinishedCase(0, problem.Solver.Tolerance, last, values)], null), simulation.State,
            loadCase: 1, simulation.StepsDone, last.RelativeResidual);
        Steps = simulation.StepsDone;
    }

    /// <summary>Throws <see cref="InvalidDataException"/> unless the saved times are the first of the problem's.</summary>
    public static void CompareTimes(IReadOnlyList<double> saved, FlowSettings flow, bool mayBeAll)
    {
        for (int step = 0; step < Math.Min(saved.Count, flow.Times.Count); step++)
        {
            // Many steps that are summed up in two ways differ by more than one rounding.
            if (Math.Abs(saved[step] - flow.Times[step]) > 100 * StepTimes.Rounding * saved[step])
            {
                throw new InvalidDataException(
                    $"is of another problem: it differs in the steps, one of which ended at t = {Numbers.Real(saved[step], 12)} "
                    + $"and now ends at {Numbers.Real(flow.Times[step], 12)}");
            }
        }

        if (mayBeAll && saved.Count > flow.Times.Count)
        {
            throw new InvalidDataException($"has reached t = {Numbers.Real(saved[^1])}, which is after the problem's last step");
        }

        if (!mayBeAll && saved.Count >= flow.Times.Count)
        {
            throw new InvalidDataException($"has reached t = {Numbers.Real(saved[^1])}, and the problem has no later step");
        }
    }

    private uint ProbesChecksum() => Checksum.Of(Encoding.UTF8.GetBytes(string.Concat(problem.Probes.Select(
        probe => FormattableString.Invariant($"{probe.Name}\n{probe.Point.X} {probe.Point.Y} {probe.Point.Z}\n")))));

    private string[] ReadJournal()
    {
        if (!File.Exists(folder.Journal) || new FileInfo(folder.Journal).Length < _journalBytes)
        {
            throw new InvalidDataException($"is damaged: {Path.GetFileName(folder.Journal)} is missing or too short");
        }

        ReadOnlySpan<byte> bytes = File.ReadAllBytes(folder.Journal).AsSpan(0, (int)_journalBytes);
        if (Checksum.Of(bytes) != _journalChecksum)
        {
            throw new InvalidDataException($"is damaged: {Path.GetFileName(folder.Journal)} does not match its checksum");
        }

        var entries = new List<string>();
        foreach (Range entry in bytes.Split((byte)Separator))
        {
            entries.Add(Encoding.UTF8.GetString(bytes[entry]).TrimEnd());
        }

        return [.. entries.Skip(1)];
    }

    // What lies beyond the known length is from a save that was cut short.
    private void Append(IEnumerable<string> entries)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(entries.Select(entry => $"{Separator}{entry}\n")));
        Directory.CreateDirectory(Path.GetDirectoryName(folder.Journal)!);
        using var file = new FileStream(folder.Journal, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        file.SetLength(_journalBytes);
        file.Position = _journalBytes;
        file.Write(bytes);
        Disk.Flush(file);
        _journalBytes += bytes.Length;
        _journalChecksum = Checksum.Of(bytes, _journalChecksum);
    }
}
