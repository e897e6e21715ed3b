using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Supports;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Supports;

/// <summary>
/// On small random models, the motions that are predicted from the supports against those of the matrix itself.
/// </summary>
internal sealed class NullSpaceTests
{
    private const int Seeds = 200;

    [TestCase(Method.Msmfe0, RotationCoupling.Stabilized, 1.0)]
    [TestCase(Method.Msmfe0, RotationCoupling.Exact, 1.0)]
    [TestCase(Method.Msmfe0, RotationCoupling.Vertex, 0.05)]
    [TestCase(Method.Msmfe1, RotationCoupling.Stabilized, 0.4)]
    [TestCase(Method.Msmfe1Scaled, RotationCoupling.Stabilized, 0.3)]
    public void WhatIsAcceptedHasExactlyThePredictedNullSpace(Method method, RotationCoupling coupling, double leastAccepted)
    {
        var nullities = new List<int>();
        for (int seed = 0; seed < Seeds; seed++)
        {
            if (Voxels.Examine(RandomModel(seed, 4) with { Method = method, Coupling = coupling }).Accepted is not { } supported)
            {
                continue;
            }

            nullities.Add(CheckedNullity(supported, $"seed {seed}"));
        }

        Assert.That(nullities, Has.Count.AtLeast((int)(leastAccepted * Seeds)).And.Some.Zero.And.Some.Positive);
    }

    // Each held component stops a translation. The normal one also stops both tilts, and the two tangents together the twist.
    [Test]
    public void OneSupportedFaceStopsWhatItsSpringsTie([Values] Side side, [Values(1, 0.02)] double thickness)
    {
        int d = side.Axis();
        string[] lowerHalves = ["x < 1", "y < 1", FormattableString.Invariant($"z < {thickness}")];
        string oneFace = string.Join(" and ", lowerHalves.Where((_, axis) => axis != d));
        for (int held = 1; held < 8; held++)
        {
            BoundaryRule support = Models.HeldIn(side, held, [0, 0, 0]) with { Where = Models.Parse(oneFace) };
            Problem problem = Voxels.Scan(new(2, 2, 2), _ => true, support) with
            {
                Grid = Models.Box(new(2, 2, 2), new Vec3(2, 2, 2 * thickness)),
            };
            int stopped = int.PopCount(held) + 2 * (held >> d & 1) + ((held | 1 << d) == 7 ? 1 : 0);
            string model = $"held components {held:B3}";
            Assert.That(CheckedNullity(Voxels.Examine(problem).Accepted!, model), Is.EqualTo(6 - stopped), model);
        }
    }

    [TestCase(2)]
    [TestCase(5)]
    [TestCase(12)]
    public void VerdictsAndProjectionsDoNotDependOnTheRanks(int ranks)
    {
        for (int seed = 0; seed < Seeds / 2; seed++)
        {
            Problem problem = RandomModel(seed, 9) with
            {
                Method = seed % 2 == 0 ? Method.Msmfe0 : Method.Msmfe1,
                Load = new Load { Gravity = seed % 5 < 2 ? [0, 0, -1] : null },
                Solver = new SolverSettings(DropLoosePieces: seed % 5 == 0),
            };
            Verdict alone = Voxels.Examine(problem);
            Dictionary<(Index3, int), double> expected = Projected(alone);
            var shared = ThreadRanks.Run(ranks, world =>
            {
                Verdict verdict = Voxels.Examine(problem, world);
                return (verdict.AllSaid, Values: Projected(verdict));
            });
            Assert.That(shared.Select(rank => rank.AllSaid), Is.All.EqualTo(alone.AllSaid), $"seed {seed}");
            Assert.That(shared.Sum(rank => rank.Values.Count), Is.EqualTo(expected.Count), $"seed {seed}");
            double difference = shared.SelectMany(rank => rank.Values)
                .Select(value => Math.Abs(value.Value - expected[value.Key])).DefaultIfEmpty().Max();
            Assert.That(difference, Is.LessThan(1e-11), $"seed {seed}");
        }
    }

    [TestCase(Method.Msmfe0, 1)]
    [TestCase(Method.Msmfe1, 3)]
    public void WhatIsAcceptedIsSolved(Method method, int ranks)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            // A temperature loads every piece, and is always in balance.
            Problem problem = RandomModel(seed, 6) with
            {
                Method = method,
                Load = new Load { Temperature = Models.Parse("sin(x * y + 3 * z)") },
            };
            if (Voxels.Examine(problem).Refusal is null)
            {
                Assert.That(() => ThreadRanks.Run(ranks, world => Models.Solve(problem, world)), Throws.Nothing, $"seed {seed}");
            }
        }
    }

    /// <summary>Counts the matrix's free motions, which must be the very ones that the analysis takes away.</summary>
    private static int CheckedNullity(SupportedBody supported, string model)
    {
        Matrix<double> matrix = Assemble(supported.Body);
        int nullity = matrix.Evd(Symmetricity.Symmetric).EigenValues.Count(value => value.Real < 1e-10);
        Matrix<double> removed = Removed(supported, vector => supported.NullSpace?.Remove(vector));
        Matrix<double> balanced = Removed(supported, vector => supported.NullSpace?.Balance(vector));
        Assert.That(removed.Trace(), Is.EqualTo(nullity).Within(1e-9), $"the number of free motions, {model}");
        Assert.That((matrix * removed).FrobeniusNorm(), Is.LessThan(1e-10), $"their forces, {model}");
        Assert.That((removed * removed - removed).FrobeniusNorm(), Is.LessThan(1e-10), $"a projection, {model}");
        Assert.That((balanced - removed.Transpose()).FrobeniusNorm(), Is.LessThan(1e-10), $"its transpose, {model}");
        return nullity;
    }

    private static Problem RandomModel(int seed, int mostCells)
    {
        var random = new Random(seed);
        GridAxis Axis() =>
            GridAxis.Graded(random.Next(1, mostCells + 1), 1 + random.NextDouble(), random.Next(2) == 0 ? 1 : 2, random.Next(3))
            .WithPeriodicity(random.Next(4) == 0);
        var grid = new Grid(Axis(), Axis(), Axis());
        double solidShare = Math.Min(1, 0.3 + random.NextDouble()), supportedShare = random.NextDouble();
        bool[] solid = [.. grid.Box.Cells().Select(cell => cell == default || random.NextDouble() < solidShare)];
        var rules = new List<BoundaryRule>();
        foreach (Side side in Sides.All.Where(side => !grid[side.Axis()].IsPeriodic && random.NextDouble() < supportedShare))
        {
            int held = random.Next(4) switch { 0 => 7, 1 => 1 << side.Axis(), _ => random.Next(1, 8) };
            rules.Add(new BoundaryRule(
                side, [.. Enumerable.Range(0, 3).Select(i => ((held >> i) & 1) == 1 ? Condition.Displacement(0) : null)])
            {
                Where = random.Next(2) == 0
                    ? null : Models.Parse($"sin({random.Next(99)} * x + {random.Next(99)} * y + {random.Next(99)} * z) > 0.2"),
            });
        }

        Problem problem = Voxels.Scan(grid.Cells, cell => solid[grid.Box.Offset(cell)], [.. rules]);
        ElasticLaw elasticity = random.Next(4) switch
        {
            0 => ElasticLaw.YoungPoisson(Models.Parse("2 + sin(9 * x + 7 * y + 5 * z)"), 0.3),
            1 => Models.Triclinic,
            _ => Voxels.Solid.Elasticity!,
        };
        Material material = Voxels.Solid with { Elasticity = elasticity, Expansion = 1 };
        return problem with { Grid = grid, Materials = [material, problem.Materials[1]] };
    }

    private static Matrix<double> Assemble(Body body)
    {
        using var arena = new Arena();
        return DirectSolve.Dense(Discretization.Create(new MixedBody(body), false, arena).Assemble(_ => { })).Matrix;
    }

    private static List<(Index3 Cell, int Component, int Entry)> Unknowns(Body body) =>
    [
        .. body.Block.Owned.Cells().Where(cell => body.Cells.EntryOf(cell) >= 0)
            .SelectMany(cell =>
                Enumerable.Range(0, body.Problem.Traits.UnknownsPerCell)
                    .Select(component => (cell, component, body.Cells.EntryOf(cell)))),
    ];

    /// <summary>The matrix of what a projection takes away.</summary>
    private static Matrix<double> Removed(SupportedBody supported, Action<CellVector<double>> project)
    {
        using var arena = new Arena();
        var vector = new CellVector<double>(arena, supported.Body.Cells, supported.Body.Problem.Traits.UnknownsPerCell);
        var unknowns = Unknowns(supported.Body);
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(unknowns.Count);
        return identity - Matrix<double>.Build.DenseOfColumnArrays(unknowns.Select(unit =>
        {
            vector.Clear();
            vector[unit.Component, unit.Entry] = 1;
            project(vector);
            return unknowns.Select(unknown => vector[unknown.Component, unknown.Entry]).ToArray();
        }));
    }

    private static Dictionary<(Index3, int), double> Projected(Verdict verdict)
    {
        if (verdict.Accepted is not { } supported)
        {
            return [];
        }

        using var arena = new Arena();
        var vector = new CellVector<double>(arena, supported.Body.Cells, supported.Body.Problem.Traits.UnknownsPerCell);
        var unknowns = Unknowns(supported.Body);
        unknowns.ForEach(unknown => vector[unknown.Component, unknown.Entry] =
            Math.Sin(supported.Body.Grid.Box.Offset(unknown.Cell) + unknown.Component));
        supported.NullSpace?.Remove(vector);
        return unknowns.ToDictionary(
            unknown => (unknown.Cell, unknown.Component), unknown => vector[unknown.Component, unknown.Entry]);
    }
}
