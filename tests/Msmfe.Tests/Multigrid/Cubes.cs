using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Model;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Multigrid;

/// <summary>The unit cube, clamped on one side under its own weight, of one material or of a random medium.</summary>
internal static class Cubes
{
    public static Problem Clamped(Index3 cells, Method method) => new()
    {
        Method = method,
        Grid = Models.Box(cells, new Vec3(1, 1, 1)),
        Materials = [Voxels.Solid],
        Boundaries = [Voxels.Clamp(Side.XMinus)],
        Load = new Load { BodyForce = [0, 0, -1] },
    };

    public static Problem Clamped(int n, Method method) => Clamped(new Index3(n, n, n), method);

    /// <summary>Independent moduli, whose logarithms have the deviation 1.5.</summary>
    public static Problem LogNormal(int n, Method method)
    {
        var random = new Random(1);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        return Of(n, method, [.. Box(n).Cells().Select(_ => Math.Exp(1.5 * Normal()))]);
    }

    /// <summary>Spheres of radius 3 cells and contrast 1000, which may overlap and fill about a fifth.</summary>
    public static Problem Inclusions(int n, Method method)
    {
        var random = new Random(2);
        double[] young = [.. Enumerable.Repeat(1.0, n * n * n)];
        for (int sphere = 0; sphere < young.Length / 500; sphere++)
        {
            Index3 centre = Index3.Of(_ => random.Next(n));
            foreach (Index3 step in new CellBox(new Index3(-3, -3, -3), new Index3(4, 4, 4)).Cells())
            {
                if (new Vec3(step.X, step.Y, step.Z).Length <= 3 && Box(n).Contains(centre + step))
                {
                    young[Box(n).Offset(centre + step)] = 1000;
                }
            }
        }

        return Of(n, method, young);
    }

    /// <summary>Solid where a sum of random waves, 12 cells long, is in its lowest 40%.</summary>
    public static Problem Porous(int n)
    {
        var random = new Random(3);
        double[] heights = new double[n * n * n];
        for (int wave = 0; wave < 30; wave++)
        {
            (double z, double angle, double phase) =
                (2 * random.NextDouble() - 1, Math.Tau * random.NextDouble(), random.NextDouble());
            Vec3 direction = new(Math.Sqrt(1 - z * z) * Math.Cos(angle), Math.Sqrt(1 - z * z) * Math.Sin(angle), z);
            for (int place = 0; place < heights.Length; place++)
            {
                heights[place] += Math.Cos(
                    Math.Tau * (phase + direction.Dot(new Vec3(place % n, place / n % n, place / n / n)) / 12));
            }
        }

        double level = heights.Order().ElementAt(heights.Length * 2 / 5);
        Problem scan = Voxels.Scan(Box(n).Size, cell => heights[Box(n).Offset(cell)] < level, Voxels.Clamp(Side.XMinus));
        return scan with { Load = new Load { BodyForce = [0, 0, -1] }, Solver = new SolverSettings(DropLoosePieces: true) };
    }

    /// <summary>A periodic cell with a stiff sphere, under a mean strain.</summary>
    public static Problem PeriodicSphere(int n, double contrast) => Clamped(n, Method.Msmfe0).Periodic("xyz") with
    {
        Materials =
        [
            Voxels.Solid,
            new Material(
                ElasticLaw.YoungPoisson(contrast, 0.3)) { Where = Models.Parse("(x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2 < 0.1") },
        ],
        Boundaries = [],
        Load = new Load { MeanStrain = [1, 0, 0, 0, 0, 0] },
    };

    public static SolveSummary Solve(Problem problem, int ranks = 1)
    {
        SolveSummary summary = ThreadRanks.Run(ranks, world =>
        {
            using var simulation = Simulation.Create(problem, new RunContext(world));
            return simulation.Solve().Summary;
        })[0];
        TestContext.Out.WriteLine($"{summary.Convergence.Iterations} iterations on {ranks} ranks");
        Assert.That(summary.Convergence.Converged, "The solver should converge.");
        return summary;
    }

    private static CellBox Box(int n) => new(default, new Index3(n, n, n));

    private static Problem Of(int n, Method method, double[] young)
    {
        ICellField[] fields = [new CellField("young", cell => young[Box(n).Offset(cell)])];
        return Clamped(n, method) with
        {
            Fields = fields,
            Materials = [new Material(ElasticLaw.YoungPoisson(CellField.Parse("young", fields), 0.3))],
        };
    }
}
