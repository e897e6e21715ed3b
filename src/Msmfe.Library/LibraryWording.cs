using Msmfe.Elasticity.Problems;
using Msmfe.IO.Wording;

namespace Msmfe.Library;

/// <summary>Words findings for the library's callers. Every remedy is one that the public API offers.</summary>
internal sealed class LibraryWording : FrontEndWording
{
    private const string Load = $"{nameof(ElasticProblem)}.{nameof(ElasticProblem.Load)}";
    private const string Box = $"{nameof(ElasticProblem)}.{nameof(ElasticProblem.Box)}";
    private const string WithMaterial = nameof(ElasticProblem.WithMaterial);
    private const string WithVoid = nameof(ElasticProblem.WithVoid);
    private const string WithTolerance = nameof(ElasticProblem.WithTolerance);

    public static LibraryWording Instance { get; } = new();

    public override string MaterialEntry => "material";

    public override string BoundaryEntry => "boundary condition";

    public override string OverrideName => "override";

    public override string FinerGrid => "a grid of twice as many cells along each axis";

    public override string WhereCellsAreSet => $"in {Box} or in the problem file's [grid]";

    public override string MakeVoid => $"call {WithVoid}";

    // The constants of a shear modulus that is 1e-4 times the bulk modulus.
    public override string MakeFluid => $"call {nameof(ElasticProblem.WithFluid)}";

    public override string GiveCoefficient =>
        $"Add it with {nameof(ElasticProblem.WithPorousMaterial)}, or give it one in its file";

    public override string CoverEveryCell => $"first call {WithMaterial} with no `where`, or cover the cell with {WithVoid}";

    public override string Support =>
        $"a call of {nameof(ElasticProblem.WithDisplacement)} or {nameof(ElasticProblem.WithRoller)}";

    public override string DropLoosePieces =>
        $"empty their cells with {WithVoid}, or give {Load} the override \"solver.drop_loose_pieces=true\"";

    public override string DisplacementConditions => "a prescribed displacement";

    public override string BodyForces => $"{nameof(ElasticProblem.WithBodyForce)}, body_force or gravity";

    public override string AddProbe => "In a problem file, put a [[probe]]";

    public override string IterationLimit => $"{WithTolerance}'s maxIterations";

    public override string Tolerance => $"tolerance in {WithTolerance}";

    public override string StartProblem => $"{Box} starts a problem without a file";

    public override string UseLessMemory => "Use more nodes or a coarser grid";

    public override string FindDiskSpace => "Free some space";

    public override string ChooseMethod(Method method) =>
        $"{nameof(ElasticProblem.WithMethod)}({nameof(MixedMethod)}.{(MixedMethod)method})";

    public override string AllowIterations(int limit, double tolerance) =>
        $"Allow more with {WithTolerance}({tolerance:g6}, maxIterations: {limit}).";
}
