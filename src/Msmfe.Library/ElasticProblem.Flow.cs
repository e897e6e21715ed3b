using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using static System.FormattableString;

namespace Msmfe.Library;

// The part that describes a flowing fluid. It refuses what the reader of [flow] refuses.
public sealed partial class ElasticProblem
{
    private const string PressureIsSolvedFor = "a problem with steps solves for its pore pressure, and cannot also have it as a "
        + $"load. Leave out that load, and prescribe the pressure on a side with {nameof(WithDrainage)}.";

    /// <summary>
    /// Couples the solid to a fluid that flows through it, for <see cref="SetUpFlow"/>. Loads and boundary values that are added
    /// after this may use the time t. If the problem has steps already, only their times are replaced.
    /// </summary>
    /// <param name="times">When the steps end, in increasing order. A first one of 0 is the undrained response.</param>
    public ElasticProblem WithSteps(IEnumerable<double> times) => Make(() =>
    {
        // The sum turns −0 into 0.
        double[] ends = [.. times.Select(time => time + 0.0)];
        return (ObjectionTo(ends) ?? ObjectionToFlow()) is { } objection
            ? throw MsmfeException.BadInput(nameof(WithSteps), objection)
            : _problem with { Flow = _problem.Flow is { } flow ? flow with { Times = ends } : new FlowSettings(ends) };
    });

    /// <summary>Adds a material through which a fluid can flow. Its skeleton is isotropic.</summary>
    /// <param name="young">The drained Young's modulus.</param>
    /// <param name="poisson">The drained Poisson's ratio.</param>
    /// <param name="mobility">The permeability over the fluid's viscosity, along each axis.</param>
    /// <param name="storage">1 over Biot's modulus. The default is 0, for incompressible grains and fluid.</param>
    /// <param name="biot">Biot's coefficient. The default is 1.</param>
    /// <param name="where">A condition at the centres of its cells. The default is everywhere.</param>
    public ElasticProblem WithPorousMaterial(
        Quantity young, Quantity poisson, (Quantity X, Quantity Y, Quantity Z) mobility, Quantity? storage = null,
        Quantity? biot = null, string? where = null) => AddMaterial(where, origin => _problem.Load.Gravity is not null
            ? throw MsmfeException.BadInput(
                origin, "this material has no density, which the problem file's gravity needs. Give the material in that file.")
            : Isotropic(young, poisson, origin) with
            {
                Mobility = Array.ConvertAll([mobility.X, mobility.Y, mobility.Z], one => Compile(one, $"{origin}: mobility")),
                Storage = storage is null ? null : Compile(storage, $"{origin}: storage"),
                Biot = biot is null ? null : Compile(biot, $"{origin}: biot"),
            });

    /// <summary>
    /// Prescribes the fluid's pressure on a side, or on a part of it. Other faces are sealed. It does not load the solid.
    /// </summary>
    public ElasticProblem WithDrainage(BoxSide side, Quantity pressure, string? where = null) =>
        ChangeFlow(nameof(WithDrainage), flow => WithRule(flow, side, where, FlowCondition.Pressure, pressure));

    /// <summary>Prescribes the volume of fluid that leaves through a unit area of a side in a unit of time.</summary>
    public ElasticProblem WithFlux(BoxSide side, Quantity outflow, string? where = null) =>
        ChangeFlow(nameof(WithFlux), flow => WithRule(flow, side, where, FlowCondition.Flux, outflow));

    /// <summary>Sets the volume of fluid that is added to a unit volume in a unit of time.</summary>
    public ElasticProblem WithSource(Quantity source) =>
        ChangeFlow(nameof(WithSource), flow => flow with { Source = Timed(source, "the source") });

    /// <summary>Does the work that all the steps of a problem with flow share. All the ranks call this.</summary>
    /// <inheritdoc cref="SetUp"/>
    public FlowSolver SetUpFlow(Ranks? ranks = null, CancellationToken cancellation = default) =>
        SolverException.Translate(() => _problem.Flow is not null
            ? new FlowSolver(_problem, ranks, cancellation)
            : throw MsmfeException.BadInput(
                nameof(SetUpFlow),
                $"this problem has no steps. Give them with {nameof(WithSteps)}, or in its file's [flow]; "
                + $"or call {nameof(Solve)} for the solid alone.").Everywhere());

    private static string? ObjectionTo(double[] times)
    {
        for (int step = 0; step < times.Length; step++)
        {
            if (!double.IsFinite(times[step]) || times[step] < 0)
            {
                return Invariant($"a step ends at {times[step]:G12}, but the run starts at 0. Give finite times from 0 up.");
            }

            if (step > 0 && times[step] <= times[step - 1])
            {
                return Invariant($"the times must increase, but {times[step]:G12} follows {times[step - 1]:G12}. ")
                    + "They are the times at which the steps end, and not their lengths.";
            }
        }

        return times.Length == 0 ? "give one or more times, at which the steps end." : null;
    }

    private string? ObjectionToFlow() => _problem switch
    {
        { Cases.Count: > 0 } => $"a problem with [[case]] takes no steps. Take one with {nameof(Case)} first.",
        { ExactDisplacement: not null } => "the loads of [exact] are derived for a solid without fluid. Remove it from the file.",
        { Load.PorePressure: not null } => PressureIsSolvedFor,
        { Load.MeanStress: not null } =>
            "a problem with mean_stress takes no steps. Give mean_strain, or load the sides of a grid that is not periodic.",
        _ => null,
    };

    private ElasticProblem ChangeFlow(string method, Func<FlowSettings, FlowSettings> change) => Make(() => _problem with
    {
        Flow = change(_problem.Flow ?? throw MsmfeException.BadInput(
            method, $"this is for a flowing fluid, so the problem needs its steps. Call {nameof(WithSteps)} first.")),
    });

    private FlowSettings WithRule(FlowSettings flow, BoxSide side, string? where, FlowCondition kind, Quantity value)
    {
        BoundaryRule faces = OnSide(side, where, _ => new BoundaryRule((Side)side, [null, null, null]));
        Formula formula = Timed(value, faces.Origin);
        return flow with { Boundaries = [.. flow.Boundaries, new FlowRule(faces, kind, formula)] };
    }
}
