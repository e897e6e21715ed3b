using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Advice;

/// <summary>Runs that are followed from rank to rank, against a plain walk through the whole grid.</summary>
internal sealed class CellRunsTests
{
    [Test]
    public void EveryCellKnowsItsWholeRun([Values(1, 2, 7, 12)] int ranks, [Values("", "xyz")] string periodic)
    {
        var box = new CellBox(default, new Index3(14, 6, 5));
        var random = new Random(ranks);
        bool[] solid = [.. box.Cells().Select(_ => random.NextDouble() < 0.88)];
        Problem problem = Voxels.Scan(box.End, cell => solid[box.Offset(cell)]).Periodic(periodic);
        int SolidBeyond(Index3 cell, int axis, int sign)
        {
            int count = 0;
            for (cell = problem.Grid.Wrap(cell.Step(axis, sign));
                count < box.End[axis] && box.Contains(cell) && solid[box.Offset(cell)];
                cell = problem.Grid.Wrap(cell.Step(axis, sign)))
            {
                count++;
            }

            return count;
        }

        var found = ThreadRanks.Run(ranks, world =>
        {
            Body body = BodyBuilder.Build(problem, new RunContext(world));
            var cells = new List<(Index3 Cell, int Axis, Run Run)>();
            for (int axis = 0; axis < 3; axis++)
            {
                var runs = new CellRuns(body, axis, [.. Enumerable.Repeat(true, body.Cells.Count)]);
                foreach ((Index3 cell, _, int entry) in body.Cells.Owned)
                {
                    cells.Add((cell, axis, runs.Through(entry)));
                }
            }

            return cells;
        }).SelectMany(cells => cells).ToList();

        Assert.That(found, Has.Count.EqualTo(3 * solid.Count(isSolid => isSolid)));
        foreach ((Index3 cell, int axis, Run run) in found)
        {
            int size = box.End[axis], below = SolidBeyond(cell, axis, -1), above = SolidBeyond(cell, axis, 1);
            Assert.That(
                (run.IsEndless, run.Start, run.Cells),
                Is.EqualTo(below == size ? (true, 0, size) : (false, (cell[axis] - below + size) % size, below + 1 + above)));
        }
    }
}
