using Msmfe.Core.Faults;
using Msmfe.Core.Runs;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Solvers;

/// <summary>Keeps the warnings and the last iterate of a solve on one rank, as a checkpoint would.</summary>
internal sealed class IterateRecorder : IRunObserver
{
    private readonly Dictionary<(int J, int K), double[]> _rows = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Later iterates are not kept.</summary>
    public int LastIteration { get; init; } = int.MaxValue;

    public void Stage(string name)
    {
    }

    public void Note(Finding finding)
    {
    }

    public void Warn(Finding finding) => Warnings.Add(finding.InWords());

    public void Iterated(IIterate iterate)
    {
        if (iterate.Iteration > LastIteration)
        {
            return;
        }

        IUnknowns unknowns = iterate.Unknowns;
        foreach ((_, int j, int k) in unknowns.Block.Cells().Where(cell => cell.X == 0))
        {
            unknowns.ReadRow(j, k, _rows[(j, k)] = new double[unknowns.ValuesPerCell * unknowns.Block.Size.X]);
        }
    }

    public void Restore(IUnknowns unknowns)
    {
        foreach ((int i, int j, int k) in unknowns.Block.Cells().Where(cell => cell.X == unknowns.Block.Start.X))
        {
            unknowns.WriteRow(j, k, _rows[(j, k)].AsSpan(i * unknowns.ValuesPerCell));
        }
    }
}
