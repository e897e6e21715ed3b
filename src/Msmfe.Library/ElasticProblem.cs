using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.Text;
using static System.FormattableString;

namespace Msmfe.Library;

/// <summary>
/// A problem of linear elasticity or poroelasticity on a cuboid grid. It is immutable: each With method returns a new one.
/// As in a problem file, later materials and conditions win over earlier ones, and sides with no condition are free.
/// Bad input throws <see cref="SolverException"/>, from the method that takes it or from <see cref="Solve"/>.
/// </summary>
public sealed partial class ElasticProblem
{
    private readonly Problem _problem;

    private ElasticProblem(Problem problem) => _problem = problem;

    /// <summary>The number of cells along each axis.</summary>
    public (int X, int Y, int Z) Cells => (_problem.Grid.X.Cells, _problem.Grid.Y.Cells, _problem.Grid.Z.Cells);

    /// <summary>The names of the problem file's cases, in their order.</summary>
    public IReadOnlyList<string> CaseNames => [.. _problem.Cases.Select(named => named.Name)];

    internal Problem Definition => _problem;

    /// <summary>A box of equal cells with a corner at the origin, as yet without a material.</summary>
    public static ElasticProblem Box((int X, int Y, int Z) cells, (double X, double Y, double Z) size)
    {
        static GridAxis Axis(int count, double length) =>
            count is > 0 and <= InputLimits.CellsAlongAxis && double.IsNormal(length) && length > 0
                ? GridAxis.Uniform(count, length)
                : throw MsmfeException.BadInput(
                    nameof(Box),
                    Invariant($"each axis needs from 1 to {InputLimits.CellsAlongAxis} cells, and a positive size."));

        return Make(() => new Problem
        {
            Grid = new Grid(Axis(cells.X, size.X), Axis(cells.Y, size.Y), Axis(cells.Z, size.Z)),
            Materials = [],
        });
    }

    /// <summary>Reads a problem file.</summary>
    /// <param name="path">The TOML file.</param>
    /// <param name="overrides">Settings such as "material.0.poisson=0.49", which replace the file's values.</param>
    public static ElasticProblem Load(string path, params string[] overrides) =>
        Make(() => ProblemFile.Load(path, overrides, LibraryWording.Instance.OverrideName));

    /// <summary>Reads the text of a problem file. The paths of its fields start at the current directory.</summary>
    public static ElasticProblem Parse(string toml) =>
        Make(() => ProblemFile.Parse(toml, "problem", Environment.CurrentDirectory));

    /// <summary>
    /// One of the problem file's cases, as a problem that <see cref="ElasticSolver.Solve"/> takes. It keeps the choice of
    /// <see cref="WithMethod"/>. Call any other With method on the case, and not before this.
    /// </summary>
    public ElasticProblem Case(string name) => Make(() =>
    {
        NamedCase named = _problem.Cases.FirstOrDefault(known => known.Name == name)
            ?? throw new ArgumentException($"The problem has no case named '{name}'.", nameof(name));
        return _problem with { Cases = named.Base.Cases, Method = named.Base.Method } == named.Base
            ? named.Written with { Method = _problem.Method }
            : throw MsmfeException.BadInput(
                nameof(Case), "the problem was changed after it was read. Take the case first, and then make the changes to it.");
    });

    /// <summary>Chooses the method.</summary>
    public ElasticProblem WithMethod(MixedMethod method) => Enum.IsDefined(method)
        ? new(_problem with { Method = (Method)method })
        : throw new ArgumentOutOfRangeException(nameof(method));

    /// <summary>Chooses where cells are joined.</summary>
    public ElasticProblem WithContacts(CellContacts contacts) => Enum.IsDefined(contacts)
        ? new(_problem with { Contacts = (Contacts)contacts, ContactsOrigin = nameof(WithContacts) })
        : throw new ArgumentOutOfRangeException(nameof(contacts));

    /// <summary>Leaves out all but the largest of the pieces that faces join, with their supports and loads.</summary>
    public ElasticProblem WithLargestPieceOnly() =>
        new(_problem with { Solver = _problem.Solver with { KeepLargestPiece = true } });

    /// <summary>Adds a field with one value a cell, which later formulas may use.</summary>
    /// <param name="name">Its name in formulas.</param>
    /// <param name="value">Takes the indices of a cell, from 0. Each rank asks for the cells in and around its own block.</param>
    public ElasticProblem WithField(string name, Func<int, int, int, double> value) => Make(() =>
    {
        bool isTaken = _problem.Fields.Any(field => field.Name == name);
        return (isTaken ? $"'{name}' is a field already." : FormulaNames.Objection(name)) is { } objection
            ? throw MsmfeException.BadInput(nameof(WithField), objection)
            : _problem with { Fields = [.. _problem.Fields, new ComputedField(name, value)] };
    });

    /// <summary>Adds an isotropic material, everywhere or in the cells at whose centres <paramref name="where"/> holds.</summary>
    public ElasticProblem WithMaterial(Quantity young, Quantity poisson, string? where = null) =>
        AddMaterial(where, origin => Isotropic(young, poisson, origin));

    /// <summary>
    /// Fills the cells at whose centres <paramref name="where"/> holds with a trapped fluid. Each pore has one pressure.
    /// </summary>
    public ElasticProblem WithFluid(Quantity bulk, string where) =>
        AddMaterial(where, origin => new(new ElasticLaw(ElasticityForm.BulkShear, [Compile(bulk, $"{origin}: bulk"), 0])));

    /// <summary>Empties the cells at whose centres <paramref name="where"/> holds.</summary>
    public ElasticProblem WithVoid(string where) => AddMaterial(where, _ => new(Elasticity: null));

    /// <summary>Prescribes the displacement of a side, or of its faces at whose centres <paramref name="where"/> holds.</summary>
    public ElasticProblem WithDisplacement(BoxSide side, Quantity x, Quantity y, Quantity z, string? where = null) => AddBoundary(
        side, where, origin => BoundaryRule.Displacement((Side)side, Timed(x, origin), Timed(y, origin), Timed(z, origin)));

    /// <summary>Prescribes the force per area on a side, or on a part of it.</summary>
    public ElasticProblem WithTraction(BoxSide side, Quantity x, Quantity y, Quantity z, string? where = null) => AddBoundary(
        side, where, origin => BoundaryRule.Traction((Side)side, Timed(x, origin), Timed(y, origin), Timed(z, origin)));

    /// <summary>Lets a side, or a part of it, slide in its plane without friction.</summary>
    public ElasticProblem WithRoller(BoxSide side, string? where = null) =>
        AddBoundary(side, where, _ => BoundaryRule.Roller((Side)side));

    /// <summary>Sets the force per volume b, where div σ + b = 0.</summary>
    public ElasticProblem WithBodyForce(Quantity x, Quantity y, Quantity z) => Make(() => _problem with
    {
        Load = _problem.Load with { BodyForce = Array.ConvertAll([x, y, z], component => Timed(component, "the body force")) },
    });

    /// <summary>
    /// Sets the pore pressure p, where the total stress is C ε − biot·p I. Biot's coefficient is 1 unless a file gives one.
    /// </summary>
    public ElasticProblem WithPorePressure(Quantity pressure) => Make(() => _problem.Flow is null
        ? _problem with { Load = _problem.Load with { PorePressure = Compile(pressure, "the pore pressure") } }
        : throw MsmfeException.BadInput(nameof(WithPorePressure), PressureIsSolvedFor));

    /// <summary>
    /// Sets the relative residual that the solver must reach, by default 1e-8, and the most iterations it may take. It also goes
    /// on until <see cref="ElasticSolution.EstimatedError"/> is below 5e-5, or 5000 times the tolerance if that is more.
    /// </summary>
    public ElasticProblem WithTolerance(double tolerance, int? maxIterations = null) => Make(() =>
    {
        int most = maxIterations ?? _problem.Solver.MaxIterations;
        return tolerance is > 0 and < 1 && most > 0
            ? _problem with { Solver = _problem.Solver with { Tolerance = tolerance, MaxIterations = most } }
            : throw MsmfeException.BadInput(nameof(WithTolerance), "give a tolerance between 0 and 1, and an iteration or more.");
    });

    /// <summary>Solves the problem. All the ranks call this with the same problem, and all get the same failure.</summary>
    /// <param name="ranks">From <see cref="Ranks.Run"/>. Without it this process solves alone, and needs no MPI.</param>
    /// <param name="progress">Called after each iteration, on the solving thread.</param>
    /// <param name="cancellation">Cancelling on any rank stops all, within an iteration or a stage of the set-up.</param>
    /// <exception cref="SolverException">The input is bad, or the solver did not converge.</exception>
    /// <exception cref="OperationCanceledException">The solve was cancelled.</exception>
    public ElasticSolution Solve(
        Ranks? ranks = null, Action<SolveProgress>? progress = null, CancellationToken cancellation = default) =>
        SolverException.Translate(() =>
        {
            using var solver = new ElasticSolver(_problem, ranks, cancellation);
            return solver.SolveOnce(progress);
        });

    /// <summary>Does the work that depends only on the matrix, for many loads to share. All the ranks call this.</summary>
    /// <param name="ranks">From <see cref="Ranks.Run"/>. Without it this process solves alone, and needs no MPI.</param>
    /// <param name="cancellation">Cancelling on any rank stops all, within a stage of the set-up.</param>
    /// <exception cref="SolverException">The input is bad.</exception>
    /// <exception cref="OperationCanceledException">The set-up was cancelled.</exception>
    public ElasticSolver SetUp(Ranks? ranks = null, CancellationToken cancellation = default) =>
        SolverException.Translate(() => new ElasticSolver(_problem, ranks, cancellation));

    private static ElasticProblem Make(Func<Problem> describe) => new(SolverException.Translate(describe));

    private Formula Compile(Quantity quantity, string origin) => Compile(quantity, origin, mayUseTime: false);

    private Formula Timed(Quantity quantity, string origin) => Compile(quantity, origin, mayUseTime: _problem.Flow is not null);

    // The parser always knows t, since its own refusal would name the sections of a problem file.
    private Formula Compile(Quantity quantity, string origin, bool mayUseTime)
    {
        FormulaScope scope = FormulaScope.Empty with { Fields = [.. _problem.Fields.Select(known => known.Name)] };
        Formula formula = quantity.Compile(scope with { KnowsTime = true }, origin);
        return mayUseTime || !formula.DependsOnTime ? formula : throw MsmfeException.BadInput(
            origin,
            $"the time t is known only after {nameof(WithSteps)}, in displacements, tractions, the body force, the source, "
            + "and the fluid's pressure or flux on a side. Nothing else can depend on it.");
    }

    private Material Isotropic(Quantity young, Quantity poisson, string origin) =>
        new(ElasticLaw.YoungPoisson(Compile(young, $"{origin}: young"), Compile(poisson, $"{origin}: poisson")));

    private Formula? Region(string? where, string origin) => where is null ? null : Compile(where, $"{origin}: where");

    private ElasticProblem AddMaterial(string? where, Func<string, Material> material)
    {
        string origin = Invariant($"material {_problem.Materials.Count}");
        Material Added() => material(origin) with { Origin = origin, Where = Region(where, origin) };
        return Make(() => _problem with { Materials = [.. _problem.Materials, Added()] });
    }

    private ElasticProblem AddBoundary(BoxSide side, string? where, Func<string, BoundaryRule> rule) =>
        Make(() => _problem with { Boundaries = [.. _problem.Boundaries, OnSide(side, where, rule)] });

    private BoundaryRule OnSide(BoxSide side, string? where, Func<string, BoundaryRule> rule)
    {
        string origin = Enum.IsDefined(side)
            ? $"the side {((Side)side).Name()}"
            : throw new ArgumentOutOfRangeException(nameof(side));
        return _problem.Grid[((Side)side).Axis()].IsPeriodic
            ? throw MsmfeException.BadInput(origin, "a periodic side takes no condition.")
            : rule(origin) with { Origin = origin, Where = Region(where, origin) };
    }
}
