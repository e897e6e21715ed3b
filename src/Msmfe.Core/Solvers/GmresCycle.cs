using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>
/// One cycle of flexible GMRES (Saad, 1993). It minimizes the residual in the norm of the preconditioner, which is close to the
/// energy of the error. The Euclidean norm would not see the modes of the least eigenvalues. Its methods are collective.
/// </summary>
/// <param name="v">The residual at the start, and then the newest vector of the basis.</param>
/// <param name="w">Takes M v, for the preconditioner M.</param>
internal sealed class GmresCycle(
    IBlockSystem system, BlockVector v, BlockVector w, int mostSteps, VectorPool pool, Profiler profiler)
{
    private readonly KrylovBasis _basis = new(system.Layout, pool);
    private readonly GlobalSums _globalSums = new(system.Layout.World, profiler);
    private readonly ProfileEntry _vectorTime = profiler["solve/vectors"];

    // By column: R, the Hessenberg matrix H once Givens's method has made it triangular, and w_i·v_k for k < i.
    private readonly double[][] _triangle = new double[mostSteps][];
    private readonly double[][] _overlaps = new double[mostSteps][];
    private readonly (double Cos, double Sin)[] _givens = new (double, double)[mostSteps];

    // g, the right-hand side of the least-squares problem R y = g. Its last entry is ± the residual's norm.
    private readonly double[] _rotatedResidual = new double[mostSteps + 1];
    private readonly double[] _weights = new double[mostSteps];
    private readonly double[] _sums = new double[2 * mostSteps + 2];
    private double _lastNorm;

    // The residual's norm before the steps that are kept.
    private double _keptSince;

    /// <summary>Those that the basis holds.</summary>
    public int Steps { get; private set; }

    public double InitialNorm { get; private set; }

    /// <summary>The residual's norm, over what it was at the start.</summary>
    public double Reduction => Math.Abs(_rotatedResidual[Steps]) / InitialNorm;

    /// <summary>The mean factor by which each of the <see cref="Steps"/> has lowered the residual.</summary>
    public double Rate => Math.Pow(Math.Abs(_rotatedResidual[Steps]) / _keptSince, 1.0 / Steps);

    /// <summary>Starts from the residual in v, with one multigrid cycle, which leaves M v in w.</summary>
    public void Start()
    {
        InitialNorm = Precondition();
        BeginBasis(InitialNorm);
    }

    /// <summary>Takes a step, with one multigrid cycle. A vote rides on its reduction, and the sum comes back.</summary>
    public double Step(double vote)
    {
        int j = Steps;
        Steps++;
        using (_vectorTime.Time())
        {
            _basis.Store(j, 1 / _lastNorm, v, w); // v_j = v / ‖v‖,  w_j = M v_j
            v.Clear();
        }

        system.CompleteStep(w, _basis.SecondBlockOfStep(j), v); // v = A z_j
        _triangle[j] ??= new double[j + 2];
        double[] column = _triangle[j];
        double votes = Orthogonalize(column.AsSpan(0, Steps), vote); // v ← v − Σ H_ij v_i
        _lastNorm = Precondition();
        column[j + 1] = _lastNorm; // H_(j+1)j = ‖v‖
        MakeTriangular(column, j);
        return votes;
    }

    /// <summary>
    /// Corrects x, and goes on with an empty basis. Unlike a restart, this needs no product and no multigrid cycle: the residual
    /// is V Qᵀ times the last entry of g, for the Givens transformations Q, and M times it is the same combination of the w.
    /// </summary>
    public void Forget(BlockVector x)
    {
        AddCorrection(x);
        Span<double> weights = stackalloc double[Steps + 1];
        weights[Steps] = _rotatedResidual[Steps];
        for (int i = Steps - 1; i >= 0; i--)
        {
            weights[i] = -_givens[i].Sin * weights[i + 1];
            weights[i + 1] *= _givens[i].Cos;
        }

        using (_vectorTime.Time())
        {
            _basis.Blend(weights[..Steps], weights[Steps] / _lastNorm, v, w);
        }

        BeginBasis(Norm());
    }

    /// <summary>Adds the best combination of the steps so far. The cycle can go on. Does not communicate.</summary>
    public void AddCorrection(BlockVector x)
    {
        _rotatedResidual.AsSpan(0, Steps).CopyTo(_weights);
        AddCombination(x, growth: 0);
    }

    /// <summary>
    /// Adds Z R⁻¹s, with s = ±1. The columns of Z R⁻¹ are the vectors that make orthonormal residuals, so its size is that of
    /// the error which a residual of norm 1 may hide. The signs make it grow, as in LINPACK's estimate of a condition number.
    /// Does not communicate.
    /// </summary>
    public void AddWorstHiddenError(BlockVector target)
    {
        Array.Clear(_weights);
        AddCombination(target, growth: 1);
    }

    private void BeginBasis(double norm)
    {
        if (norm == 0)
        {
            throw SolverFailures.Breakdown();
        }

        Steps = 0;
        _lastNorm = norm;
        _keptSince = norm;
        _rotatedResidual[0] = norm;
    }

    // Applies the earlier Givens transformations to column j of H, and then a new one that zeroes its last entry.
    private void MakeTriangular(double[] column, int j)
    {
        for (int i = 0; i < j; i++)
        {
            Rotate(column, i);
        }

        double length = double.Hypot(column[j], column[j + 1]);
        _givens[j] = (column[j] / length, column[j + 1] / length);
        _rotatedResidual[j + 1] = 0;
        Rotate(column, j);
        Rotate(_rotatedResidual, j);
    }

    // Solves R y = weights by back substitution, moving each entry away from zero by the growth, and adds Z y.
    private void AddCombination(BlockVector target, double growth)
    {
        using var timing = _vectorTime.Time();
        Span<double> weights = _weights.AsSpan(0, Steps);
        for (int j = Steps - 1; j >= 0; j--)
        {
            weights[j] = (weights[j] + Math.CopySign(growth, weights[j])) / _triangle[j][j];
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
        Span<double> onImages = _sums.AsSpan(0, count); // w_i·v
        Span<double> onResiduals = _sums.AsSpan(count, count); // v_i·w
        ref double votes = ref _sums[2 * count];
        using (_vectorTime.Time())
        {
            _basis.Project(v, w, onImages, onResiduals);
        }

        votes = vote;
        _globalSums.SumFinite(_sums.AsSpan(0, 2 * count + 1));
        _overlaps[count - 1] ??= new double[count];
        onResiduals.CopyTo(_overlaps[count - 1]);
        for (int i = 0; i < count; i++)
        {
            // H_ij = w_i·v − Σ (w_i·v_k) H_kj, over k < i
            weights[i] = onImages[i];
            for (int k = 0; k < i; k++)
            {
                weights[i] -= _overlaps[i][k] * weights[k];
            }
        }

        using var timing = _vectorTime.Time();
        _basis.SubtractResiduals(weights, v);
        return votes;
    }

    // w ← M v. Returns the norm of v, which is √(v·M v).
    private double Precondition()
    {
        system.Precondition(v, w);
        return Norm();
    }

    private double Norm() => Math.Sqrt(Math.Max(_globalSums.SumFinite(v.U.Dot(w.U) + PaddedArrays.Dot(v.P, w.P)), 0));

    private void Rotate(double[] values, int i)
    {
        (double cos, double sin) = _givens[i];
        (values[i], values[i + 1]) = (cos * values[i] + sin * values[i + 1], cos * values[i + 1] - sin * values[i]);
    }
}
