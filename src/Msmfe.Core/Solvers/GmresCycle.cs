using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>
/// One cycle of flexible GMRES (Saad, 1993). It minimizes the residual in the norm of the preconditioner, which is close to the
/// energy of the error. The Euclidean norm would not see the error's softest modes. Its methods are collective.
/// </summary>
internal sealed class GmresCycle(IBlockSystem system, BlockVector v, BlockVector w, VectorPool pool, Profiler profiler)
{
    public const int MostSteps = 200;

    private readonly KrylovBasis _basis = new(system.Layout, pool);
    private readonly GlobalSums _globalSums = new(system.Layout.World, profiler);
    private readonly ProfileEntry _vectorTime = profiler["solve/vectors"];

    // By column: the Hessenberg matrix once rotations have made it triangular, and w_i·v_k for k < i.
    private readonly double[][] _triangle = new double[MostSteps][];
    private readonly double[][] _overlaps = new double[MostSteps][];
    private readonly (double Cos, double Sin)[] _rotations = new (double, double)[MostSteps];
    private readonly double[] _rotatedResidual = new double[MostSteps + 1];
    private readonly double[] _weights = new double[MostSteps];
    private readonly double[] _sums = new double[2 * MostSteps + 2];
    private double _lastNorm;

    public int Steps { get; private set; }

    public double InitialNorm { get; private set; }

    /// <summary>The residual's norm, over what it was at the start.</summary>
    public double Reduction => Math.Abs(_rotatedResidual[Steps]) / InitialNorm;

    /// <summary>Starts from the residual in v, with one multigrid cycle, which leaves B v in w.</summary>
    public void Start()
    {
        Steps = 0;
        _rotatedResidual[0] = InitialNorm = _lastNorm = Precondition();
        if (InitialNorm == 0)
        {
            throw SolverFailures.Breakdown();
        }
    }

    /// <summary>Takes a step, with one multigrid cycle. A vote rides on its reduction, and the sum comes back.</summary>
    public double Step(double vote)
    {
        int j = Steps++;
        using (_vectorTime.Time())
        {
            _basis.Store(j, 1 / _lastNorm, v, w);
            v.Clear();
        }

        system.CompleteStep(w, _basis.StepPressure(j), v);
        double[] column = _triangle[j] ??= new double[j + 2];
        double votes = Orthogonalize(column.AsSpan(0, Steps), vote);
        column[Steps] = _lastNorm = Precondition();
        for (int i = 0; i < j; i++)
        {
            Rotate(column, i);
        }

        double length = double.Hypot(column[j], column[j + 1]);
        _rotations[j] = (column[j] / length, column[j + 1] / length);
        _rotatedResidual[j + 1] = 0;
        Rotate(column, j);
        Rotate(_rotatedResidual, j);
        return votes;
    }

    /// <summary>Adds the best combination of the steps so far. The cycle can go on. Does not communicate.</summary>
    public void AddCorrection(BlockVector x)
    {
        _rotatedResidual.AsSpan(0, Steps).CopyTo(_weights);
        AddCombination(x, push: 0);
    }

    /// <summary>
    /// Adds Z R⁻¹s, with s = ±1. The columns of Z R⁻¹ are the motions that make orthonormal residuals, so its size is that of
    /// the error which a residual of norm 1 may hide. The signs make it grow, as in LINPACK's estimate of a condition number.
    /// Does not communicate.
    /// </summary>
    public void AddSoftestMotion(BlockVector target)
    {
        Array.Clear(_weights);
        AddCombination(target, push: 1);
    }

    private void AddCombination(BlockVector target, double push)
    {
        using var timing = _vectorTime.Time();
        Span<double> weights = _weights.AsSpan(0, Steps);
        for (int j = Steps - 1; j >= 0; j--)
        {
            weights[j] = (weights[j] + Math.CopySign(push, weights[j])) / _triangle[j][j];
            for (int i = 0; i < j; i++)
            {
                weights[i] -= _triangle[j][i] * weights[j];
            }
        }

        _basis.AddSteps(weights, target);
    }

    // The multigrid is not quite linear, so w_i·v_k vanishes only for k > i. Solving with the other triangle gives what
    // modified Gram–Schmidt would, from one reduction.
    private double Orthogonalize(Span<double> weights, double vote)
    {
        int count = weights.Length;
        using (_vectorTime.Time())
        {
            _basis.Project(v, w, _sums.AsSpan(0, count), _sums.AsSpan(count, count));
        }

        _sums[2 * count] = vote;
        _globalSums.SumFinite(_sums.AsSpan(0, 2 * count + 1));
        _sums.AsSpan(count, count).CopyTo(_overlaps[count - 1] ??= new double[count]);
        for (int i = 0; i < count; i++)
        {
            weights[i] = _sums[i];
            for (int k = 0; k < i; k++)
            {
                weights[i] -= _overlaps[i][k] * weights[k];
            }
        }

        using var timing = _vectorTime.Time();
        _basis.SubtractResiduals(weights, v);
        return _sums[2 * count];
    }

    // w ← M v. Returns the norm of v.
    private double Precondition()
    {
        system.Precondition(v, w);
        return Math.Sqrt(Math.Max(_globalSums.SumFinite(v.U.Dot(w.U) + PaddedArrays.Dot(v.P, w.P)), 0));
    }

    private void Rotate(double[] values, int i)
    {
        (double cos, double sin) = _rotations[i];
        (values[i], values[i + 1]) = (cos * values[i] + sin * values[i + 1], cos * values[i + 1] - sin * values[i]);
    }
}
