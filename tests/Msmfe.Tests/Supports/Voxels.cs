using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Supports;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Supports;

/// <summary>Models of unit cells that are solid or void, and what the examination of their supports says.</summary>
internal static class Voxels
{
    public static Material Solid { get; } = new(ElasticLaw.YoungPoisson(1, 0.3)) { Density = 1 };

    public static BoundaryRule Clamp(Side side) => BoundaryRule.Displacement(side, 0, 0, 0);

    public static Problem Scan(Index3 cells, Func<Index3, bool> isSolid, params BoundaryRule[] boundaries) => new()
    {
        Grid = Models.Box(cells, new Vec3(cells.X, cells.Y, cells.Z)),
        Fields = [new Mask(isSolid)],
        Materials =
            [Solid, new Material(null) { Where = Formula.Parse("solid == 0", FormulaScope.Empty with { Fields = ["solid"] }) }],
        Boundaries = boundaries,
        Solver = new SolverSettings(1e-11),
    };

    public static Problem Periodic(this Problem problem, string axes) => problem with
    {
        Grid = new Grid(
            problem.Grid.X.WithPeriodicity(axes.Contains('x')), problem.Grid.Y.WithPeriodicity(axes.Contains('y')),
            problem.Grid.Z.WithPeriodicity(axes.Contains('z'))),
    };

    public static Verdict Examine(Problem problem, ICommunicator? world = null)
    {
        var verdict = new Verdict();
        var context = new RunContext(world ?? SingleRank.Instance) { Observer = verdict };
        try
        {
            verdict.Accepted = Examination.OfSupports(BodyBuilder.Build(problem, context), context);
        }
        catch (MsmfeException refusal) when (refusal is { Kind: FailureKind.BadInput, OnAllRanks: true })
        {
            verdict.Refusal = refusal.InWords();
        }

        return verdict;
    }

    private sealed class Mask(Func<Index3, bool> isSolid) : ICellField
    {
        public string Name => "solid";

        public double[] Read(CellBox box) => [.. box.Cells().Select(cell => isSolid(cell) ? 1.0 : 0)];
    }
}

internal sealed class Verdict : IRunObserver
{
    public SupportedBody? Accepted { get; set; }

    public string? Refusal { get; set; }

    public List<string> Warnings { get; } = [];

    public List<string> Notes { get; } = [];

    public string AllSaid => string.Join('\n', [Refusal, .. Warnings, .. Notes]);

    public void Stage(string name)
    {
    }

    public void Warn(Finding finding) => Warnings.Add(finding.InWords());

    public void Note(Finding finding) => Notes.Add(finding.InWords());

    public void Iterated(IIterate iterate)
    {
    }
}
