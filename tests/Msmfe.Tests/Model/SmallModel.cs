using CsCheck;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Model;

/// <summary>
/// A random body of one piece, clamped at the lower end of one axis, with a body force in each cell. Its other axes may be
/// periodic, and its cells void, triclinic or nearly incompressible.
/// </summary>
/// <param name="Young">Zero for a void, and negative for the <see cref="Crystal"/>.</param>
internal sealed record SmallModel(
    Method Method, double[][] Widths, bool[] Periodic, int Clamped, double Poisson, Func<Index3, double> Young,
    Func<Index3, Vec3> Force)
{
    public ElasticLaw Crystal { get; init; } = Models.Triclinic;

    public Grid Grid => new(Axis(0), Axis(1), Axis(2));

    /// <summary>Checks the same models in every run. CsCheck's own seed would fix only the first.</summary>
    public static void ForAll(int count, int mostCells, Action<SmallModel> check)
    {
        Gen<SmallModel> models = Generator(mostCells);
        for (uint seed = 1; seed <= count; seed++)
        {
            models.Sample(check, seed: new PCG(seed, seed * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1, print: Describe);
        }
    }

    public Problem ToProblem()
    {
        ICellField[] fields =
        [
            new CellField("young", Young), new CellField("fx", cell => Force(cell).X), new CellField("fy", cell => Force(cell).Y),
            new CellField("fz", cell => Force(cell).Z),
        ];
        Formula Parse(string text) => CellField.Parse(text, fields);
        return new Problem
        {
            Method = Method,
            Grid = Grid,
            Fields = fields,
            Materials =
            [
                new Material(ElasticLaw.YoungPoisson(Parse("young"), Poisson)),
                new Material(Crystal) { Where = Parse("young < 0") }, new Material(null) { Where = Parse("young == 0") },
            ],
            Boundaries = [Voxels.Clamp(Sides.Of(Clamped, false))],
            Load = new Load { BodyForce = [Parse("fx"), Parse("fy"), Parse("fz")] },
            Solver = new SolverSettings(1e-11),
        };
    }

    /// <summary>The same body with two axes exchanged. Such exchanges generate all the permutations.</summary>
    public SmallModel Exchange(int a, int b)
    {
        int To(int axis) => axis == a ? b : axis == b ? a : axis;
        int Voigt(int row) => row / 3 * 3 + To(row % 3);
        Index3 Cell(Index3 cell) => Index3.Of(d => cell[To(d)]);
        Vec3 Turn(Vec3 v) => new(v[To(0)], v[To(1)], v[To(2)]);
        return this with
        {
            Widths = [Widths[To(0)], Widths[To(1)], Widths[To(2)]],
            Periodic = [Periodic[To(0)], Periodic[To(1)], Periodic[To(2)]],
            Clamped = To(Clamped),
            Young = cell => Young(Cell(cell)),
            Force = cell => Turn(Force(Cell(cell))),
            Crystal = Crystal with
            {
                Constants = [.. Enumerable.Range(0, 36).Select(n => Crystal.Constants[6 * Voigt(n / 6) + Voigt(n % 6)])],
            },
        };
    }

    /// <summary>The cell one step further along each periodic axis.</summary>
    public Index3 Next(Index3 cell) => Index3.Of(d => Periodic[d] ? (cell[d] + 1) % Widths[d].Length : cell[d]);

    /// <summary>The image whose every cell is this one's <see cref="Next"/>.</summary>
    public SmallModel Translate() => this with
    {
        Widths = [.. Widths.Select((widths, d) => Periodic[d] ? [.. widths[1..], widths[0]] : widths)],
        Young = cell => Young(Next(cell)),
        Force = cell => Force(Next(cell)),
    };

    private static string Describe(SmallModel model) => $"{model.Method} on {model.Grid.Cells}, periodic "
        + $"{string.Join(' ', model.Periodic)}, clamped along {model.Clamped}, poisson {model.Poisson}";

    private static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(n => values[n]);

    private static Gen<SmallModel> Generator(int mostCells) =>
        from method in OneOf(Method.Msmfe0, Method.Msmfe0, Method.Msmfe1, Method.Msmfe1Scaled)
        from clamped in Gen.Int[0, 2]
        from wraps in Gen.Bool.Array[3]
        from counts in Gen.Int[1, mostCells].Array[3]
        from grading in OneOf(0.0, 1)
        from poisson in OneOf(-0.2, 0, 0.3, 0.3, 0.4, 0.4999)
        from voids in OneOf(0, 0.2, 0.5)
        from crystals in OneOf(0, 0, 0.1, 1)
        from spread in OneOf(0.0, 3)
        from seed in Gen.Int[0, int.MaxValue - 1]
        let periodic = new[] { wraps[0] && clamped != 0, wraps[1] && clamped != 1, wraps[2] && clamped != 2 }
        let cells = Index3.Of(d => method == Method.Msmfe0 || periodic[d] ? counts[d] : Math.Max(counts[d], 2))
        select new SmallModel(method, [], periodic, clamped, poisson, _ => 1, _ => default)
            .Fill(new CellBox(default, cells), new Random(seed), grading, method == Method.Msmfe0 ? voids : 0, crystals, spread);

    private SmallModel Fill(CellBox box, Random random, double grading, double voids, double crystals, double spread)
    {
        // A cell is solid only if it lies on the clamp or has a solid neighbour before it, so that none floats.
        double[] young = new double[box.Count];
        foreach (Index3 cell in box.Cells())
        {
            bool joined = Enumerable.Range(0, 3).Any(d => cell[d] > 0 && young[box.Offset(cell.Step(d, -1))] != 0);
            if (cell[Clamped] == 0 || (joined && random.NextDouble() >= voids))
            {
                young[box.Offset(cell)] = random.NextDouble() < crystals ? -1 : Math.Exp(spread * random.NextDouble());
            }
        }

        Vec3[] forces =
            Array.ConvertAll(young, _ => new Vec3(random.NextDouble(), random.NextDouble() - 0.5, -random.NextDouble()));
        double[] Along(int d) => [.. Enumerable.Range(0, box.Size[d]).Select(_ => 0.5 + grading * random.NextDouble())];
        return this with
        {
            Widths = [Along(0), Along(1), Along(2)],
            Young = cell => young[box.Offset(cell)],
            Force = cell => forces[box.Offset(cell)],
        };
    }

    private GridAxis Axis(int d) =>
        GridAxis.FromNodes([.. Enumerable.Range(0, Widths[d].Length + 1).Select(n => Widths[d].Take(n).Sum())])
            .WithPeriodicity(Periodic[d]);
}
