using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;

namespace Msmfe.Elasticity.Problems;

/// <summary>Everything that defines one boundary value problem. Every rank holds the same one.</summary>
internal sealed record Problem
{
    /// <summary>The problem file as the user named it, for messages; empty if there is none.</summary>
    public string Origin { get; init; } = "";

    public Method Method { get; init; } = Method.Msmfe0;

    public RotationCoupling Coupling { get; init; } = RotationCoupling.Stabilized;

    public Contacts Contacts { get; init; }

    /// <summary>Where the user chose them, for messages.</summary>
    public string ContactsOrigin { get; init; } = "";

    public MethodTraits Traits => MethodTraits.Of(Method, Coupling);

    /// <summary>False if a material only conducts. The method then plays no part.</summary>
    public bool IsElastic => !Materials.Any(material => material.Elasticity?.IsAbsent == true);

    /// <summary>As the results name it.</summary>
    public string MethodName => IsElastic ? Traits.Name : "two-point";

    /// <summary>How many cells are known to be solid before any field is read.</summary>
    public long LeastSolidCells =>
        Materials.Any(material => material.Elasticity is null or { GivesShear: true, Constants: [_, { ConstantValue: 0 }] })
            ? 0
            : Grid.Cells.Product;

    public required Grid Grid { get; init; }

    /// <summary>Whether the outer slices that hold no solid are still to be trimmed from the grid.</summary>
    public bool Crop { get; init; }

    /// <summary>In the order of the formulas' <see cref="FormulaScope.Fields"/>.</summary>
    public IReadOnlyList<ICellField> Fields { get; init; } = [];

    /// <summary>How many grid cells lie along each edge of a cell of the fields.</summary>
    public int Refinement { get; private init; } = 1;

    /// <summary>Later entries win.</summary>
    public required IReadOnlyList<Material> Materials { get; init; }

    /// <summary>Later entries win, component by component. What no entry sets is free of traction.</summary>
    public IReadOnlyList<BoundaryRule> Boundaries { get; init; } = [];

    public Load Load { get; init; } = new();

    /// <summary>The problem's own loads and boundary values.</summary>
    public LoadCase LoadCase =>
        new(Load, [.. Boundaries.Select(rule => rule.Components.Select(condition => condition?.Value).ToArray())]);

    /// <summary>Null unless a fluid flows through the solid. Loads and boundary values may then depend on the time.</summary>
    public FlowSettings? Flow { get; init; }

    /// <summary>Other loads for the same matrix.</summary>
    public IReadOnlyList<NamedCase> Cases { get; init; } = [];

    public SolverSettings Solver { get; init; } = new();

    public IReadOnlyList<Probe> Probes { get; init; } = [];

    /// <summary>The three components of a known solution, from which loads and boundary data are to be derived.</summary>
    public IReadOnlyList<Formula>? ExactDisplacement { get; init; }

    /// <summary>Null unless the failure load is asked for.</summary>
    public FailureCriterion? Failure { get; init; }

    public DataRules DataRules { get; init; } = new();

    /// <summary>What is allowed but probably not meant, found while the problem was read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The same problem with each cell split into <paramref name="parts"/>³.</summary>
    public Problem Refine(int parts) => this with { Grid = Grid.Refine(parts), Refinement = Refinement * parts };

    /// <summary>The failure to throw when all ranks have found the same fault in the problem as a whole.</summary>
    public MsmfeException Refusal(Finding finding) => MsmfeException.BadInput(Origin, finding).Everywhere();
}

/// <param name="Tolerance">For ‖r‖₂ / ‖b‖₂.</param>
/// <param name="DropLoosePieces">Leave out, with their load, the smaller pieces that their load would set moving.</param>
internal sealed record SolverSettings(double Tolerance = 1e-8, int MaxIterations = 1000, bool DropLoosePieces = false)
    : StoppingRule(Tolerance, MaxIterations)
{
    /// <summary>Leave out all but the largest of the pieces that faces join, before anything else is decided.</summary>
    public bool KeepLargestPiece { get; init; }
}

internal sealed record Probe(string Name, Vec3 Point);

/// <summary>How data are integrated. The defaults are the accurate ones; the paper's tables used the others.</summary>
/// <param name="BodyForceAtVertices">The vertex rule, in place of 2×2×2 Gauss points.</param>
/// <param name="DisplacementAtFaceCentres">Each face's central value, in place of its mean.</param>
internal sealed record DataRules(bool BodyForceAtVertices = false, bool DisplacementAtFaceCentres = false);
