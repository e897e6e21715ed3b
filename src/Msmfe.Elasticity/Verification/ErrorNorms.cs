using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Verification;

/// <summary>Integrates the difference between a finite element solution and the exact one over the solid cells.</summary>
internal sealed class ErrorNorms
{
    // An exact field counts as zero below this share of the size that the displacement would lead one to expect of it.
    private const double Vanishing = 1e-11;

    // The columns of the exact values.
    private const int Displacement = 0;
    private const int Rotation = 3;
    private const int RotationScale = 6;
    private const int Divergence = 9;
    private const int Stress = 12;
    private const int StrainScale = 21;

    private readonly Problem _problem;
    private readonly ICellInterior _interior;
    private readonly NormRules _rules;
    private readonly FormulaProgram _exactFields;
    private readonly PointBatch _batch;
    private readonly (Vec3 Xi, double Weight)[] _points;
    private readonly List<(Index3 Cell, Vec3 Displacement)> _waiting = [];
    private readonly double[] _exact = new double[(StrainScale + 1) * PointBatch.Capacity];

    // Squared norms, each in the order of Quantity: of the error, of the exact field, and of its expected size.
    private readonly double[] _sums = new double[15];

    private ErrorNorms(Problem problem, ICellInterior interior, NormRules rules)
    {
        _problem = problem;
        _interior = interior;
        _rules = rules;
        _batch = interior.NewBatch();
        (IReadOnlyList<double> xi, IReadOnlyList<double> w) = rules.Quadrature;
        _points =
        [
            .. new CellBox(default, Index3.Of(_ => xi.Count)).Cells()
                .Select(p => (new Vec3(xi[p.X], xi[p.Y], xi[p.Z]), w[p.X] * w[p.Y] * w[p.Z])),
        ];

        var exact = new ExactFields(problem);
        IEnumerable<int> axes = Enumerable.Range(0, 3);
        IEnumerable<int> pairs = Enumerable.Range(0, 9);
        Formula squaredStrain = pairs.Select(n => exact.Gradient(n / 3, n % 3))
            .Concat(exact.Displacement.Select(u => u / Diameter))
            .Aggregate((Formula)0, (sum, next) => sum + next * next);
        _exactFields = new FormulaProgram(
        [
            .. exact.Displacement, .. axes.Select(exact.Rotation), .. axes.Select(exact.RotationScale),
            .. axes.Select(exact.Divergence), .. pairs.Select(n => exact.Stress(n / 3, n % 3)), squaredStrain,
        ]);
    }

    private enum Quantity
    {
        Stress,
        Divergence,
        Displacement,
        CentreDisplacement,
        Rotation,
    }

    private double Diameter => new Vec3(_problem.Grid.X.Length, _problem.Grid.Y.Length, _problem.Grid.Z.Length).Length;

    /// <summary>
    /// Collective. The solve must have kept its interior. Where an exact field vanishes, as the divergence does without a body
    /// force, its error is relative to the size that the displacement, the shear modulus and the box's diameter give it.
    /// </summary>
    public static SolutionErrors Measure(Problem problem, Solution solution, ICommunicator world, NormRules? rules = null)
    {
        ICellInterior interior = solution.Interior ?? throw new ArgumentException("It has no interior.", nameof(solution));
        var norms = new ErrorNorms(problem, interior, rules ?? new NormRules());
        world.Together(() => norms.AddBlock(solution.Cells));
        world.AllReduce(norms._sums, Reduction.Sum);
        double divergence = interior is INodalInterior ? double.NaN : norms.Relative(Quantity.Divergence);
        return new SolutionErrors(
            norms.Relative(Quantity.Stress), divergence, norms.Relative(Quantity.Displacement),
            norms.Relative(Quantity.CentreDisplacement), norms.Relative(Quantity.Rotation));
    }

    private double Relative(Quantity quantity)
    {
        double error = _sums[(int)quantity];
        double exact = _sums[5 + (int)quantity];
        double expected = _sums[10 + (int)quantity];
        return Math.Sqrt(error / (exact > Vanishing * Vanishing * expected ? exact : expected > 0 ? expected : 1));
    }

    private void AddBlock(ICellResults cells)
    {
        CellBox block = cells.Block;
        double[] u = new double[3 * block.Size.X];
        double[] solid = new double[block.Size.X];
        Array.Fill(solid, 1);
        foreach (Index3 cell in block.Cells())
        {
            int i = cell.X - block.Start.X;
            if (i == 0)
            {
                cells.ReadRow(ResultField.Displacement, cell.Y, cell.Z, u);
                if (cells.Fields.Contains(ResultField.Solid))
                {
                    cells.ReadRow(ResultField.Solid, cell.Y, cell.Z, solid);
                }
            }

            if (solid[i] != 0)
            {
                Enqueue(cell, new Vec3(u[3 * i], u[3 * i + 1], u[3 * i + 2]));
            }
        }

        Flush();
    }

    /// <summary>Adds the cell's points to the batch, and its centre after them.</summary>
    private void Enqueue(Index3 cell, Vec3 displacement)
    {
        if (_batch.Count + _points.Length + 1 > PointBatch.Capacity)
        {
            Flush();
        }

        Vec3 centre = _problem.Grid.Centre(cell);
        Vec3 h = _problem.Grid.Widths(cell);
        foreach ((Vec3 xi, _) in _points)
        {
            _interior.AddPoint(_batch, cell, centre + new Vec3(xi.X * h.X, xi.Y * h.Y, xi.Z * h.Z));
        }

        _interior.AddPoint(_batch, cell, centre);
        _waiting.Add((cell, displacement));
    }

    private void Flush()
    {
        _exactFields.Evaluate(_batch, _exact);
        for (int n = 0; n < _waiting.Count; n++)
        {
            (Index3 cell, Vec3 u) = _waiting[n];
            Vec3 h = _problem.Grid.Widths(cell);
            int first = n * (_points.Length + 1);
            double volume = h.X * h.Y * h.Z;
            double strain = Integrate(StrainScale, first);
            AddStress(cell, first, volume, strain);
            AddRotation(cell, first, volume, strain);
            AddDisplacement(cell, u, first, volume, strain);
        }

        _waiting.Clear();
        _batch.Clear();
    }

    private void AddStress(Index3 cell, int first, double volume, double squaredStrain)
    {
        Span<double> corners = stackalloc double[72];
        Span<double> stress = stackalloc double[CellPolynomial.StressCoefficients];
        Vec3 widths = _problem.Grid.Widths(cell);
        _interior.ReadCornerStresses(cell, corners);
        CellPolynomial.Stress(corners, widths, stress, hasBubbles: _interior is not INodalInterior);
        Squares values = default;
        Squares rows = default;
        for (int i = 0; i < 3; i++)
        {
            for (int d = 0; d < 3; d++)
            {
                ReadOnlySpan<double> exact = Exact(Stress + 3 * i + d, first);
                for (int p = 0; p < _points.Length; p++)
                {
                    values += Squares.Of(CellPolynomial.StressAt(stress, i, d, _points[p].Xi), exact[p], _points[p].Weight);
                }
            }

            Squares row = CompareConstant(CellPolynomial.Divergence(stress, i, widths), Divergence + i, first);
            rows += _rules.AddDivergenceRows ? new Squares(Math.Sqrt(row.Error), Math.Sqrt(row.Exact)) : row;
        }

        double modulus = Exact(RotationScale, first)[0];
        double expected = modulus * modulus * squaredStrain;
        Add(Quantity.Stress, volume, values, expected);
        rows = _rules.AddDivergenceRows ? new Squares(rows.Error * rows.Error, rows.Exact * rows.Exact) : rows;
        Add(Quantity.Divergence, volume, rows, Math.Max(expected, values.Exact) / (Diameter * Diameter));
    }

    private void AddRotation(Index3 cell, int first, double volume, double squaredStrain)
    {
        Span<double> corners = stackalloc double[24];
        _interior.ReadCornerRotations(cell, corners);
        for (int i = 0; i < (_rules.RotationAboutXOnly ? 1 : 3); i++)
        {
            double scale = _problem.Traits.ScalesRotation ? Exact(RotationScale + i, first)[0] : 1;
            Squares values = CompareTrilinear(corners[i..], scale, Rotation + i, first);
            Add(Quantity.Rotation, _rules.ScaledRotation ? volume * scale * scale : volume, values, squaredStrain / 3);
        }
    }

    private void AddDisplacement(Index3 cell, Vec3 u, int first, double volume, double squaredStrain)
    {
        Span<double> corners = stackalloc double[24];
        (_interior as INodalInterior)?.ReadCornerDisplacements(cell, corners);
        Squares values = default;
        Squares centre = default;
        for (int i = 0; i < 3; i++)
        {
            values += _interior is INodalInterior
                ? CompareTrilinear(corners[i..], 1, Displacement + i, first)
                : CompareConstant(u[i], Displacement + i, first);
            centre += Squares.Of(u[i], Exact(Displacement + i, first)[_points.Length], 1);
        }

        Add(Quantity.Displacement, volume, values, squaredStrain * Diameter * Diameter);
        Add(Quantity.CentreDisplacement, volume, centre, values.Exact);
    }

    // The values at the corners lie three apart, and are divided by the scale.
    private Squares CompareTrilinear(ReadOnlySpan<double> corners, double scale, int column, int first)
    {
        Span<double> coefficients = stackalloc double[8];
        CellPolynomial.Trilinear(corners, 3, coefficients);
        ReadOnlySpan<double> exact = Exact(column, first);
        Squares sum = default;
        for (int p = 0; p < _points.Length; p++)
        {
            sum += Squares.Of(CellPolynomial.TrilinearAt(coefficients, _points[p].Xi) / scale, exact[p], _points[p].Weight);
        }

        return sum;
    }

    private Squares CompareConstant(double computed, int column, int first)
    {
        ReadOnlySpan<double> exact = Exact(column, first);
        Squares sum = default;
        for (int p = 0; p < _points.Length; p++)
        {
            sum += Squares.Of(computed, exact[p], _points[p].Weight);
        }

        return sum;
    }

    private double Integrate(int column, int first)
    {
        ReadOnlySpan<double> exact = Exact(column, first);
        double sum = 0;
        for (int p = 0; p < _points.Length; p++)
        {
            sum += _points[p].Weight * exact[p];
        }

        return sum;
    }

    private ReadOnlySpan<double> Exact(int column, int first) => _exact.AsSpan(column * PointBatch.Capacity + first);

    private void Add(Quantity quantity, double volume, Squares means, double expected)
    {
        _sums[(int)quantity] += volume * means.Error;
        _sums[5 + (int)quantity] += volume * means.Exact;
        _sums[10 + (int)quantity] += volume * expected;
    }

    private readonly record struct Squares(double Error, double Exact)
    {
        public static Squares operator +(Squares a, Squares b) => new(a.Error + b.Error, a.Exact + b.Exact);

        public static Squares Of(double computed, double exact, double weight) =>
            new(weight * (computed - exact) * (computed - exact), weight * exact * exact);
    }
}
