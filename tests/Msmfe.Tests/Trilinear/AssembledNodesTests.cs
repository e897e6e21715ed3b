using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Trilinear;

/// <summary>The exported system of trilinear elements.</summary>
internal sealed class AssembledNodesTests
{
    private const string Model = """
        method = 'trilinear'
        grid = { cells = [4, 2, 3], size = [3, 1, 2], grading = [2, 1, 3], periodic = ['y'] }
        material = [{ young = [9, 5, 3], poisson = [0.2, 0.25, 0.3], shear = [1, 2, 3], orientation = { euler = [1, 2, 3] } },
                    { where = 'x > 2', young = 40, poisson = 0.3 },
                    { where = '0.6 < x < 2 and 0.4 < z < 1 and (x < 1.2) == (y < 0.5)', void = true }]
        boundary = [{ side = 'x-', displacement = ['0.1*z', 0, 0.2] }, { side = 'x+', spring = [3, 0, 7] },
                    { side = 'z+', traction = [1, 2, 'x'] }]
        probe = [{ name = 'corner', point = [3, 0, 2] }]
        solver.tolerance = 1e-12
        """;

    [Test]
    public void ItsSolutionIsTheSolversOnAnyNumberOfRanks([Values("faces", "welded")] string contacts)
    {
        Problem problem = ProblemText.Parse(Model, $"contacts={contacts}");
        var alone = Export(problem, SingleRank.Instance);
        var parts = ThreadRanks.Run(3, world => Export(problem, world));
        Matrix<double> matrix = parts.Select(part => part.Matrix).Aggregate((a, b) => a + b);
        Vector<double> load = parts.Select(part => part.Load).Aggregate((a, b) => a + b);
        Vector<double> positions = parts.Select(part => part.Positions).Aggregate((a, b) => a + b);
        Assert.That((alone.Matrix - matrix.Transpose()).L1Norm(), Is.LessThan(1e-12 * matrix.L1Norm()));
        Assert.That(matrix.RowCount, Is.EqualTo(alone.Unknowns));

        Vector<double> u = matrix.Cholesky().Solve(load);
        Vec3 At(Vector<double> values, int node) => new(values[3 * node], values[3 * node + 1], values[3 * node + 2]);
        int corner = Enumerable.Range(0, u.Count / 3).Single(node => (At(positions, node) - new Vec3(3, 0, 2)).Length < 1e-12);
        Assert.That((At(u, corner) - alone.Corner).Length, Is.LessThan(1e-9 * alone.Corner.Length));
        Assert.That(u[2], Is.EqualTo(0.2).Within(1e-14));
    }

    private static (Matrix<double> Matrix, Vector<double> Load, Vector<double> Positions, Vec3 Corner, long Unknowns) Export(
        Problem problem, ICommunicator world)
    {
        using var simulation = Simulation.Create(problem, new RunContext(world));
        var system = (INodalSystem)simulation.Assemble();
        (Matrix<double> matrix, Vector<double> load) = DirectSolve.Dense(system);
        Vector<double> positions = 0 * load;
        system.VisitPositions((row, coordinate) => positions[(int)row] = coordinate);
        return (matrix, load, positions, simulation.Solve().Summary.Probes[0].Displacement, simulation.Model.Unknowns);
    }
}
