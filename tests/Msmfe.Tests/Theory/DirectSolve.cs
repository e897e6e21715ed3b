using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Tests.Theory;

/// <summary>The reduced system as a dense matrix.</summary>
internal static class DirectSolve
{
    public static (Matrix<double> Matrix, Vector<double> Load) Dense(IReducedSystem system)
    {
        int size = (int)system.Unknowns;
        (Matrix<double> matrix, Vector<double> load) = (Matrix<double>.Build.Dense(size, size), Vector<double>.Build.Dense(size));
        system.VisitRows((row, columns, values, rightHandSide) =>
        {
            load[(int)row] = rightHandSide;
            for (int n = 0; n < columns.Length; n++)
            {
                matrix[(int)row, (int)columns[n]] = values[n];
            }
        });
        return (matrix, load);
    }

    /// <summary>How far the solver's displacement is from Cholesky's, relative to its size in that part. No voids.</summary>
    public static double Difference(Problem problem, CellBox part)
    {
        using var simulation = Simulation.Create(problem, new RunContext(SingleRank.Instance));
        Solution solution = simulation.Solve();
        (Matrix<double> matrix, Vector<double> load) = Dense(simulation.Assemble());
        Vector<double> direct = matrix.Cholesky().Solve(load);
        int perCell = direct.Count / (int)problem.Grid.Cells.Product;
        Vector<double> Gather(Func<Index3, IEnumerable<double>> of) =>
            Vector<double>.Build.DenseOfEnumerable(part.Cells().SelectMany(of));
        Vector<double> expected = Gather(cell => direct.SubVector(perCell * problem.Grid.Box.Offset(cell), 3));
        double difference =
            (Gather(cell => solution.Read(ResultField.Displacement, cell)) - expected).L2Norm() / expected.L2Norm();
        TestContext.Out.WriteLine($"{difference:0.0e+00} after {solution.Summary.Convergence.Iterations} iterations");
        return difference;
    }
}
