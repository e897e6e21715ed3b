using System.Numerics;
using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Trilinear;
using Msmfe.Tests.Support;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Trilinear;

internal sealed class ElementOperatorTests
{
    [Test]
    public void TheOperatorIsThePlainlyAssembledMatrix(
        [Values] bool welded, [Values("", "x", "yz")] string periodic, [Values(1, 3, 8)] int ranks, [Values] bool portable)
    {
        if (!portable && !Avx512F.IsSupported)
        {
            Assert.Ignore("This processor has no AVX-512.");
        }

        Problem problem = Awkward(periodic);
        var plain = new PlainMatrix(BodyBuilder.Build(problem, new RunContext(SingleRank.Instance)), welded);
        Dictionary<int, Vec3> expected = plain.Multiply(Displacement);
        double largest = expected.Values.Max(force => force.Length);

        List<Product>[] byRank = ThreadRanks.Run(ranks, world => Multiply(problem, plain, welded, portable, world));

        Product[] products = [.. byRank.SelectMany(products => products)];
        Assert.That(products.Select(product => product.Node), Is.EquivalentTo(expected.Keys));
        Assert.That(products.Max(product => (product.InDouble - expected[product.Node]).Length), Is.LessThan(1e-13 * largest));
        Assert.That(products.Max(product => (product.InSingle - expected[product.Node]).Length), Is.LessThan(1e-5 * largest));
    }

    [TestCase(0b0000_0000, 0)]
    [TestCase(0b1111_1111, 1)]
    [TestCase(0b1000_1011, 1)]
    [TestCase(0b0000_1001, 2)]
    [TestCase(0b1000_0001, 2)]
    [TestCase(0b0110_1001, 4)]
    public void CellsShareANodeThroughChainsOfFaces(int cellsAround, int nodes) =>
        Assert.That(CornerGroups.Counts[cellsAround], Is.EqualTo(nodes));

    private static Vec3 Displacement(int node) =>
        new(Lanczos.Noise(3 * node), Lanczos.Noise(3 * node + 1), Lanczos.Noise(3 * node + 2));

    // Graded and flat cells, of which a half are void at random beyond some full rows. Some are turned crystals.
    private static Problem Awkward(string periodic)
    {
        Problem scan = Voxels.Scan(new Index3(21, 5, 4),
            cell => (cell.Z < 2 && cell.Y < 3) || Lanczos.Noise(cell.X + 32 * cell.Y + 999 * cell.Z) > 0);
        var crystal = new Material(new ElasticLaw(ElasticityForm.Orthotropic, [9, 2, 3, 0.2, 0.3, 0.25, 1, 1.5, 0.7]))
        {
            Where = Models.Parse("x > 2.4"),
            Orientation = new Orientation(OrientationForm.Euler, [Models.Parse("x"), 0.7, Models.Parse("y")]),
        };
        var varied = new Material(ElasticLaw.YoungPoisson(Models.Parse("1 + 30*z"), Models.Parse("0.1*x")));
        return (scan with
        {
            Grid = new Grid(GridAxis.Graded(21, 3, 4), GridAxis.Uniform(5, 7), GridAxis.Graded(4, 0.5, 0.3)),
            Materials = [varied, crystal, scan.Materials[1]],
        }).Periodic(periodic);
    }

    private static List<Product> Multiply(Problem problem, PlainMatrix plain, bool welded, bool portable, ICommunicator world)
    {
        using var arena = new Arena();
        Body body = BodyBuilder.Build(problem, new RunContext(world));
        var nodes = new NodeNumbering(body.Cells, welded);
        var elements = Elements.Create(body, nodes, new NodeSupports(body, nodes), new Stiffnesses(body), portable, arena);
        var plainNodes = new Dictionary<int, int>();
        foreach ((Index3 cell, int place, _) in body.Cells.SolidIn(nodes.TouchingCells))
        {
            bool IsOwned(int corner) => nodes.OwnedVertices.Contains(cell + NodeNumbering.Corner(corner));
            foreach (int corner in Enumerable.Range(0, 8).Where(IsOwned))
            {
                plainNodes[nodes.NodeOf(place, corner)] = plain.NodeOf(cell, corner);
            }
        }

        Assert.That(plainNodes, Has.Count.EqualTo(nodes.OwnedCount));
        Func<int, Vec3> inDouble = Apply(elements.Operator);
        Func<int, Vec3> inSingle = Apply(elements.SinglePrecisionOperator);
        return [.. plainNodes.Select(node => new Product(node.Value, inDouble(node.Key), inSingle(node.Key)))];

        Func<int, Vec3> Apply<T>(ICellOperator<T> k)
            where T : unmanaged, INumberBase<T>
        {
            var x = new CellVector<T>(arena, nodes, 3);
            var y = new CellVector<T>(arena, nodes, 3);
            foreach ((int node, int plainNode) in plainNodes)
            {
                for (int i = 0; i < 3; i++)
                {
                    x[i, node] = T.CreateChecked(Displacement(plainNode)[i]);
                }
            }

            k.AddProduct(body.Units.Force, x, y, new ProfileEntry("halo"));
            return node =>
                new Vec3(double.CreateChecked(y[0, node]), double.CreateChecked(y[1, node]), double.CreateChecked(y[2, node]));
        }
    }

    private sealed record Product(int Node, Vec3 InDouble, Vec3 InSingle);
}
