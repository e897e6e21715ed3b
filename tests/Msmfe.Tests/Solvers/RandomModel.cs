using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Model;
using Msmfe.Tests.Supports;

namespace Msmfe.Tests.Solvers;

/// <summary>
/// A small model of one piece that is hard to solve: with voids, members one cell thick, long or flat cells, and moduli that
/// differ by up to 1e6.
/// </summary>
/// <param name="SolidCells">In the order of the assembled system.</param>
/// <param name="IsFree">It has no support, so its displacement is known but for a rigid motion.</param>
internal sealed record RandomModel(Problem Problem, Index3[] SolidCells, bool IsFree, int Ranks, string Description)
{
    private const int MostCells = 1200;

    private enum Shape
    {
        Solid,
        Porous,
        Frame,
    }

    private enum Mixture
    {
        Scattered,
        FewSoftCells,
        Layers,
        Blobs,
        LogUniform,
    }

    private enum Loading
    {
        Weight,
        Traction,
        MovedEnd,
        Rollers,
        HeatedAndFree,
    }

    /// <summary>Draws until the model has a load, and its supports hold it as they were meant to.</summary>
    public static RandomModel FromSeed(int seed)
    {
        var random = new Random(seed);
        while (true)
        {
            if (Draw(random) is { SolidCells.Length: >= 8 } model && Voxels.Examine(model.Problem).Accepted is { } accepted
                && accepted.Body.Cells.TotalCount == model.SolidCells.Length && accepted.NullSpace is not null == model.IsFree)
            {
                return model;
            }
        }
    }

    private static RandomModel? Draw(Random random)
    {
        Shape shape = Pick(random, Shape.Solid, Shape.Porous, Shape.Porous, Shape.Frame, Shape.Frame);
        Mixture mixture = Pick(random, Enum.GetValues<Mixture>());
        Loading loading = Pick(random, [.. Enum.GetValues<Loading>(), Loading.MovedEnd, Loading.MovedEnd]);
        bool isFree = loading == Loading.HeatedAndFree;
        Method method = shape == Shape.Solid && !isFree ? Pick(random, Method.Msmfe0, Method.Msmfe1) : Method.Msmfe0;
        double contrast = Pick(random, 1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e6);
        double softPoisson = Pick(random, 0, 0.3, 0.3, 0.3, 0.3, 0.45, 0.49, 0.4999);
        double aspect = Pick(random, 1, 1, 3, 10);
        int ranks = Pick(random, 1, 1, 1, 2, 3, 4);
        CellBox box = DrawBox(random);
        int axis = random.Next(3);
        bool[] solid = DrawSolid(random, box, shape, axis);
        if (!box.Cells().Any(cell => cell[axis] == box.Size[axis] - 1 && solid[box.Offset(cell)]))
        {
            return null;
        }

        Func<Index3, double> stiffness = DrawStiffness(random, box, mixture);
        double[] young = [.. box.Cells().Select(cell => solid[box.Offset(cell)] ? Math.Pow(contrast, stiffness(cell)) : 0)];
        double[] noise = Array.ConvertAll(young, _ => random.NextDouble());
        ICellField[] fields =
            [new CellField("young", cell => young[box.Offset(cell)]), new CellField("noise", cell => noise[box.Offset(cell)])];
        Formula Parse(string text) => CellField.Parse(text, fields);
        GridAxis Axis(int d) =>
            GridAxis.Graded(box.Size[d], box.Size[d] * Math.Pow(aspect, random.NextDouble()), Pick(random, 1, 1, 1, 0.3, 3));
        var problem = new Problem
        {
            Method = method,
            Grid = new Grid(Axis(0), Axis(1), Axis(2)),
            Fields = fields,
            Materials =
            [
                new Material(ElasticLaw.YoungPoisson(Parse("young"), 0.3)),
                new Material(ElasticLaw.YoungPoisson(Parse("young"), softPoisson)) { Where = Parse("young < 10") },
                new Material(null) { Where = Parse("young == 0") },
            ],
        };
        string description = $"{method} {box.Size} {shape} {mixture} {loading}, contrast {contrast:0e0}, "
            + $"poisson {softPoisson}, aspect {aspect}, {ranks} ranks";
        return new RandomModel(
            WithLoads(problem, random, loading, axis, Parse("noise")), [.. box.Cells().Where(cell => solid[box.Offset(cell)])],
            isFree, ranks, description);
    }

    private static Problem WithLoads(Problem problem, Random random, Loading loading, int axis, Formula noise)
    {
        double Any() => 2 * random.NextDouble() - 1;
        BoundaryRule clamp = Voxels.Clamp(Sides.Of(axis, false));
        Side end = Sides.Of(axis, true);
        return loading switch
        {
            Loading.Weight => problem with { Boundaries = [clamp], Load = new Load { BodyForce = [Any(), Any(), noise] } },
            Loading.Traction => problem with { Boundaries = [clamp, BoundaryRule.Traction(end, Any(), Any(), Any())] },
            Loading.MovedEnd => problem with { Boundaries = [clamp, BoundaryRule.Displacement(end, Any(), Any(), Any())] },
            Loading.Rollers => problem with
            {
                Boundaries =
                [
                    BoundaryRule.Roller(Side.XMinus), BoundaryRule.Roller(Side.YMinus), BoundaryRule.Roller(Side.ZMinus),
                    new BoundaryRule(end, [.. Enumerable.Range(0, 3).Select(d => d == axis ? Condition.Displacement(-1) : null)]),
                ],
            },
            _ => problem with
            {
                Materials = [.. problem.Materials.Select(material => material with { Expansion = 1 })],
                Load = new Load { Temperature = noise },
            },
        };
    }

    private static CellBox DrawBox(Random random)
    {
        while (true)
        {
            Index3 size = Index3.Of(_ => Pick(random, 1, 2, 3, 4, 6, 8, 9, 12, 16, 24));
            if (size.Product is >= 24 and <= MostCells)
            {
                return new CellBox(default, size);
            }
        }
    }

    // All of it is joined by faces to one cell at the lower end of the axis.
    private static bool[] DrawSolid(Random random, CellBox box, Shape shape, int axis)
    {
        Index3 root = Index3.Of(d => d == axis ? 0 : random.Next(box.Size[d]));
        bool[] solid = new bool[box.Count];
        var cells = new List<Index3>();
        void Add(Index3 cell)
        {
            if (box.Contains(cell) && !solid[box.Offset(cell)])
            {
                solid[box.Offset(cell)] = true;
                cells.Add(cell);
            }
        }

        Add(root);
        if (shape == Shape.Frame)
        {
            for (int member = 0, members = random.Next(3, 30); member < members; member++)
            {
                Index3 start = cells[random.Next(cells.Count)];
                int along = member == 0 ? axis : random.Next(3);
                int sign = member == 0 ? 1 : Pick(random, -1, 1);
                for (int step = 1; step < box.Size[along]; step++)
                {
                    Add(start.Step(along, sign * step));
                }
            }

            return solid;
        }

        double share = shape == Shape.Solid ? 1 : Pick(random, 0.4, 0.5, 0.7, 0.9);
        bool[] allowed = Array.ConvertAll(solid, _ => random.NextDouble() < share);
        for (int n = 0; n < cells.Count; n++)
        {
            foreach (Side side in Sides.All)
            {
                Index3 next = cells[n].Step(side.Axis(), side.IsUpper() ? 1 : -1);
                if (box.Contains(next) && allowed[box.Offset(next)])
                {
                    Add(next);
                }
            }
        }

        return solid;
    }

    // From 0 for the softest to 1 for the stiffest.
    private static Func<Index3, double> DrawStiffness(Random random, CellBox box, Mixture mixture)
    {
        int across = random.Next(3);
        double[] layers = [.. Enumerable.Range(0, box.Size[across]).Select(_ => (double)random.Next(2))];
        Vec3 wave = new(random.NextDouble(), random.NextDouble(), random.NextDouble());
        return mixture switch
        {
            Mixture.Scattered => _ => random.Next(2),
            Mixture.FewSoftCells => _ => random.NextDouble() < 0.1 ? 0 : 1,
            Mixture.Layers => cell => layers[cell[across]],
            Mixture.Blobs => cell =>
                Math.Sin(wave.X * cell.X) + Math.Cos(wave.Y * cell.Y) + Math.Cos(1 + wave.Z * cell.Z) > 0 ? 1 : 0,
            _ => _ => random.NextDouble(),
        };
    }

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
