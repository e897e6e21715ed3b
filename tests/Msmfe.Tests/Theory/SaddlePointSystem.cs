using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Tests.Theory;

/// <summary>
/// The unreduced mixed system, assembled densely from the ERT0 basis. It shares nothing with the solver, and knows nothing of
/// vertex problems. The eigenstrain ε₀ is each cell's mean.
/// <code>
/// (Aσ, τ)_Q + (u, div τ) + (γ, τ) = ⟨g, τn⟩ − (ε₀, τ)_Q
/// (div σ, v)                      = −(b, v)
/// (σ, w)                          = 0
/// </code>
/// The stabilized coupling takes from the last two the derivative of the energy of <see cref="PlainSprings"/> by u and γ,
/// with σ following them by the first.
/// </summary>
internal sealed class SaddlePointSystem
{
    private readonly Problem _problem;
    private readonly Numbering<(char Kind, Index3 Place, int Detail)> _numbers = new();
    private readonly Dictionary<Index3, PlainCell> _cells;
    private readonly Matrix<double> _matrix;
    private readonly Vector<double> _load;
    private readonly Vector<double> _prescribed;
    private readonly HashSet<int> _fixed = [];
    private readonly int[] _free;
    private readonly int[] _eliminated;
    private readonly Lazy<LU<double>> _elimination;
    private readonly PlainSprings? _springs;

    public SaddlePointSystem(Problem problem)
    {
        _problem = problem;
        Cells = [.. problem.Grid.Box.Cells().Select(cell => PlainCell.Of(problem, cell)).OfType<PlainCell>()];
        _cells = Cells.ToDictionary(cell => cell.Index);
        CellUnknowns = [.. Cells.SelectMany(cell => Enumerable.Range(0, problem.Method == Method.Msmfe0 ? 6 : 3)
            .Select(n => n < 3 ? Displacement(cell, n) : Rotation(cell, 0, n - 3)))];
        Size =
            1 + Cells.Max(cell => Enumerable.Range(0, 72).Max(n => Math.Max(Stress(cell, n), Rotation(cell, n / 9, n % 3))));
        _matrix = Matrix<double>.Build.Dense(Size, Size);
        (_load, _prescribed) = (Vector<double>.Build.Dense(Size), Vector<double>.Build.Dense(Size));
        foreach (PlainCell cell in Cells)
        {
            AddHookesLaw(cell);
            AddBalanceOfForces(cell);
            AddBalanceOfMoments(cell);
            foreach (Side side in Sides.All)
            {
                AddFace(cell, side);
            }
        }

        // A rotation that meets only prescribed tractions has no equation.
        int[] open = [.. Enumerable.Range(0, Size).Except(_fixed)];
        _free = [.. open.Where(row =>
            CellUnknowns.Contains(row) || open.Any(column => Math.Abs(_matrix[row, column]) > 1e-13))];
        _eliminated = [.. _free.Except(CellUnknowns)];
        _elimination = new(() => Block(_eliminated, _eliminated).LU());
        if (Uses(RotationCoupling.Stabilized))
        {
            _springs = new PlainSprings(this, problem.Grid);
            AddSprings(_springs);
        }

        _load -= _matrix * _prescribed;
    }

    public int Size { get; }

    public IReadOnlyList<PlainCell> Cells { get; }

    /// <summary>The unknowns of the reduced system, in its order.</summary>
    public int[] CellUnknowns { get; }

    public int Displacement(PlainCell cell, int i) => _numbers[('u', cell.Index, i)];

    public int Rotation(PlainCell cell, int corner, int k) =>
        _numbers[('γ', _problem.Method == Method.Msmfe0 ? cell.Index : _problem.Grid.Vertex(cell.Index, corner), k)];

    /// <summary>σ_id at the corner c, for n = 9c + 3i + d.</summary>
    public int Stress(PlainCell cell, int n) => Stress(cell, n / 3 % 3, n / 9 * 3 + n % 3);

    /// <summary>The solid cell beyond a face, if there is one.</summary>
    public PlainCell? Neighbour(PlainCell cell, Side side) => _cells.GetValueOrDefault(Beyond(cell, side));

    /// <summary>What holds for the component i on a face that has no neighbour.</summary>
    public Condition ConditionOn(PlainCell cell, Side side, int i) =>
        Beyond(cell, side)[side.Axis()] < 0 ? cell.ConditionOn(side, i) : Condition.Traction(0);

    public PlainSolution Solve()
    {
        Vector<double> unknowns = _prescribed.MapIndexed((n, value) => _fixed.Contains(n) ? value : double.NaN, Zeros.Include);
        foreach ((int n, double value) in Block(_free, _free).LU().Solve(Part(_load, _free)).EnumerateIndexed())
        {
            unknowns[_free[n]] = value;
        }

        double energy = Cells.Sum(cell => StrainEnergy(cell, unknowns)) + (_springs?.Energy(unknowns) ?? 0);
        if (_springs is null)
        {
            return new PlainSolution(this, unknowns, energy, (_, _, _) => 0);
        }

        // The moments on the tilts strain the corners as an eigenstrain would, and so add to the stress.
        Vector<double> moments = _springs.Moments(unknowns);
        Vector<double> strains = _springs.Stretching.TransposeThisAndMultiply(moments) - _springs.Work;
        foreach ((int n, double value) in _elimination.Value.Solve(Part(strains, _eliminated)).EnumerateIndexed())
        {
            unknowns[_eliminated[n]] += value;
        }

        return new PlainSolution(this, unknowns, energy, (cell, corner, d) => _springs.BendingStress(moments, cell, corner, d));
    }

    /// <summary>The positive definite Schur complement on <see cref="CellUnknowns"/>.</summary>
    public (Matrix<double> Matrix, Vector<double> Load) Reduce()
    {
        int[] kept = CellUnknowns, gone = _eliminated;
        return (
            Block(kept, gone) * _elimination.Value.Solve(Block(gone, kept)) - Block(kept, kept),
            Block(kept, gone) * _elimination.Value.Solve(Part(_load, gone)) - Part(_load, kept));
    }

    private double StrainEnergy(PlainCell cell, Vector<double> unknowns) => Enumerable.Range(0, 8)
        .Select(corner => Vector<double>.Build.Dense(9, n => unknowns[Stress(cell, 9 * corner + n)]))
        .Sum(stress => cell.Volume / 16 * stress * (cell.Compliance * stress));

    private Index3 Beyond(PlainCell cell, Side side) => _problem.Grid.Wrap(cell.Index.Step(side.Axis(), side.Sign()));

    private int Stress(PlainCell cell, int row, int function)
    {
        (Index3 vertex, int quarter) = _problem.Grid.QuarterFace(cell.Index, function);
        return _numbers[('σ', vertex, 3 * quarter + row)];
    }

    private Matrix<double> Block(int[] rows, int[] columns) =>
        Matrix<double>.Build.Dense(rows.Length, columns.Length, (m, n) => _matrix[rows[m], columns[n]]);

    private static Vector<double> Part(Vector<double> all, int[] rows) =>
        Vector<double>.Build.Dense(rows.Length, n => all[rows[n]]);

    /// <summary>The cell's 72 stress basis functions at a point, as columns of 9 components.</summary>
    private static Matrix<double> BasisAt(PlainCell cell, Vec3 point) => Matrix<double>.Build.Dense(
        9, 72, (entry, n) => entry / 3 == n / 3 % 3 ? Ert0.Value(n / 9 * 3 + n % 3, entry % 3, cell.Widths, point) : 0);

    private void Couple(int row, int column, double value)
    {
        _matrix[row, column] += value;
        _matrix[column, row] += value;
    }

    private void AddHookesLaw(PlainCell cell)
    {
        int[] sigma = [.. Enumerable.Range(0, 72).Select(n => Stress(cell, n))];
        foreach ((Vec3 point, double weight) in ReferenceRules.Vertices)
        {
            Matrix<double> basis = BasisAt(cell, point), weighted = weight * cell.Volume * basis.Transpose();
            foreach ((int m, int n, double value) in (weighted * cell.Compliance * basis).EnumerateIndexed())
            {
                _matrix[sigma[m], sigma[n]] += value;
            }

            foreach ((int m, double value) in (weighted * cell.MeanEigenstrain).EnumerateIndexed())
            {
                _load[sigma[m]] -= value;
            }
        }
    }

    private void AddBalanceOfForces(PlainCell cell)
    {
        for (int i = 0; i < 3; i++)
        {
            _load[Displacement(cell, i)] = -cell.Volume * ReferenceRules.Gauss2.Sum(p => p.Weight * cell.BodyForce(i, p.Point));
            for (int n = 0; n < 24; n++)
            {
                Couple(Displacement(cell, i), Stress(cell, i, n), cell.Volume * Ert0.Divergence(n, cell.Widths));
            }
        }
    }

    private void AddBalanceOfMoments(PlainCell cell)
    {
        Matrix<double> skew = Matrix<double>.Build.Dense(3, 9, (k, n) => ReferenceRules.Skew(k, n / 3, n % 3));
        skew = _problem.Method == Method.Msmfe1Scaled ? skew * cell.Compliance : skew;
        foreach ((Vec3 point, double weight) in Uses(RotationCoupling.Exact) ? ReferenceRules.Gauss3 : ReferenceRules.Vertices)
        {
            foreach ((int k, int n, double value) in (weight * cell.Volume * skew * BasisAt(cell, point)).EnumerateIndexed())
            {
                // MSMFE-0 has one rotation for all eight corners, whose hats add up to 1.
                for (int corner = 0; corner < 8; corner++)
                {
                    Couple(Rotation(cell, corner, k), Stress(cell, n), ReferenceRules.Hat(corner, point) * value);
                }
            }
        }
    }

    private bool Uses(RotationCoupling coupling) => _problem.Method == Method.Msmfe0 && _problem.Coupling == coupling;

    private void AddFace(PlainCell cell, Side side)
    {
        int d = side.Axis();
        if (Neighbour(cell, side) is not null)
        {
            return;
        }

        // The face's four basis functions, and their normal traces at its Gauss points, which all weigh ¼.
        (Vec3 Point, double Weight)[] rule = ReferenceRules.Face(side);
        int[] functions = [.. Enumerable.Range(0, 8).Where(c => (c >> d & 1) == 1 == side.IsUpper()).Select(c => 3 * c + d)];
        Matrix<double> traces =
            Matrix<double>.Build.Dense(4, 4, (n, p) => side.Sign() * Ert0.Value(functions[n], d, cell.Widths, rule[p].Point));
        for (int i = 0; i < 3; i++)
        {
            Condition condition = ConditionOn(cell, side, i);
            Vector<double> data = Vector<double>.Build.Dense(4, p => cell.At(condition.Value, rule[p].Point));
            Vector<double> displacement = Uses(RotationCoupling.Exact) ? data : Vector<double>.Build.Dense(4, data.Average());
            for (int n = 0; n < 4; n++)
            {
                int sigma = Stress(cell, i, functions[n]);
                if (condition.IsDisplacement)
                {
                    _load[sigma] += cell.Volume / cell.Widths[d] / 4 * (traces * displacement)[n];
                }
                else
                {
                    _prescribed[sigma] = traces.TransposeAndMultiply(traces).Solve(traces * data)[n];
                    _fixed.Add(sigma);
                }
            }
        }
    }

    private void AddSprings(PlainSprings springs)
    {
        // Row j holds all of the unknowns when the cell unknown j is one, the others are zero, and σ follows.
        Matrix<double> stresses = _elimination.Value.Solve(Block(_eliminated, CellUnknowns));
        Matrix<double> motions = Matrix<double>.Build.Dense(CellUnknowns.Length, Size, (j, n) => n == CellUnknowns[j] ? 1 : 0);
        for (int n = 0; n < _eliminated.Length; n++)
        {
            motions.SetColumn(_eliminated[n], -stresses.Row(n));
        }

        Matrix<double> moments = motions.TransposeAndMultiply(springs.Stretching) * springs.Stiffness;
        Matrix<double> rows = moments * springs.Stretching;
        Vector<double> loads = moments * springs.Rest + motions * springs.Work;
        for (int j = 0; j < CellUnknowns.Length; j++)
        {
            _matrix.SetRow(CellUnknowns[j], _matrix.Row(CellUnknowns[j]) - rows.Row(j));
            _load[CellUnknowns[j]] -= loads[j];
        }
    }
}
