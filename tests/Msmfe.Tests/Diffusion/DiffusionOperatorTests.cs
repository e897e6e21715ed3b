using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Flow.Diffusion;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Diffusion.DiffusionModel;

namespace Msmfe.Tests.Diffusion;

internal sealed class DiffusionOperatorTests
{
    [Test]
    public void TheOutflowIsThatOfThePlainMatrix([Values(1, 2, 5)] int depth, [Values(1, 3)] int ranks, [Values] bool portable)
    {
        var grid = new Grid(
            GridAxis.Graded(37, 3, 1.1), GridAxis.Graded(depth, 0.2, 1.5).WithPeriodicity(true), GridAxis.Graded(6, 7, 0.8));
        var model = new DiffusionModel(grid)
        {
            IsSolid = cell => Noise(cell, 1) > -0.4,
            Kappa = (cell, axis) => Noise(cell, 2 + axis) < -0.8 ? 0 : Math.Exp(3 * Noise(cell, 5 + axis)),
        };
        ThreadRanks.Run(ranks, world =>
        {
            Conductances faces = model.Faces(world);
            using var pool = new VectorPool();
            var context = new RunContext(world) { PortableKernels = portable };
            using var system = new DiffusionSystem(faces, model.Leak(faces), model.Mass(faces), context, pool);
            CellVector<double> p = pool.Take<double>(system.Layout), y = pool.Take<double>(system.Layout);
            foreach ((Index3 cell, _, int entry) in faces.Cells.Owned)
            {
                p[0, entry] = Noise(cell);
                y[0, entry] = 1;
            }

            system.AddOutflow(-2, p, y);
            foreach ((Index3 cell, _, int entry) in faces.Cells.Owned)
            {
                Dictionary<Index3, double> row = PlainRow(model, cell, faces.Sizes.Unit);
                double within = 1e-13 * (1 + row[cell]);
                Assert.That(y[0, entry], Is.EqualTo(1 - 2 * row.Sum(term => term.Value * Noise(term.Key))).Within(within));
                Assert.That(system.OutflowDiagonal(entry), Is.EqualTo(row[cell]).Within(within));
            }

            Assert.That(faces.Cells.Ghosts.Select(ghost => y[0, ghost]), Is.All.Zero);
            return 0;
        });
    }

    [Test]
    public void AHugeConstantGivesNoFlow()
    {
        var model = new DiffusionModel(Cube(5)) { Kappa = (cell, _) => Math.Exp(Normal(cell)), Drains = false };
        Conductances faces = model.Faces(SingleRank.Instance);
        using var pool = new VectorPool();
        using var system =
            new DiffusionSystem(faces, model.Leak(faces), model.Mass(faces), new RunContext(SingleRank.Instance), pool);
        CellVector<double> p = pool.Take<double>(system.Layout), y = pool.Take<double>(system.Layout);
        foreach ((_, _, int entry) in faces.Cells.Owned)
        {
            p[0, entry] = 1e20 / 3;
        }

        system.AddOutflow(1, p, y);
        Assert.That(y.LargestMagnitude(), Is.Zero);
    }

    // Closed layers at x = 2 and x = 6 cut three slabs. A periodic x joins the outer two.
    [TestCase(false, -1, 3, 0)]
    [TestCase(false, 0, 2, 3)]
    [TestCase(true, 8, 1, 3)]
    [TestCase(true, 4, 1, 0)]
    public void SealedCompartmentsAreFound(bool periodic, int anchoredLayer, int count, int first)
    {
        var model = new DiffusionModel(new Grid(
            GridAxis.Uniform(9, 9).WithPeriodicity(periodic), GridAxis.Uniform(2, 2),
            GridAxis.Uniform(1, 1).WithPeriodicity(true)))
        {
            Kappa = (cell, axis) => cell.X is 2 or 6 && axis < 2 ? 0 : 1,
        };
        foreach (int ranks in new[] { 1, 3 })
        {
            (long, long)[] found = ThreadRanks.Run(ranks, world =>
            {
                Conductances faces = model.Faces(world);
                var anchor = new Index3(anchoredLayer, 1, 0);
                int anchored = faces.Cells.Block.Owned.Contains(anchor) ? faces.Cells.EntryOf(anchor) : -1;
                return Compartments.Unanchored(faces, entry => entry == anchored);
            });
            Assert.That(found, Is.All.EqualTo(((long)count, (long)first)));
        }
    }

    private static Dictionary<Index3, double> PlainRow(DiffusionModel model, Index3 cell, double unit)
    {
        Grid grid = model.Grid;
        double Resistance(Index3 of, int axis) => grid.Widths(of)[axis] / 2 / model.Kappa(of, axis);
        var row = new Dictionary<Index3, double> { [cell] = 0 };
        foreach (Side side in Sides.All)
        {
            int axis = side.Axis();
            double area = grid.FaceArea(cell, axis) / unit;
            Index3 other = grid.Wrap(cell.Step(axis, side.Sign()));
            if (other[axis] < 0)
            {
                row[cell] += side == Side.ZPlus ? area / Resistance(cell, axis) : 0;
            }
            else if (other != cell && model.IsSolid(other))
            {
                double conductance = area / (Resistance(cell, axis) + Resistance(other, axis));
                row[cell] += conductance;
                row[other] = row.GetValueOrDefault(other) - conductance;
            }
        }

        return row;
    }
}
