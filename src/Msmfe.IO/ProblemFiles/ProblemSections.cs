using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Builds the problem from the file's entries, and reads the small sections itself.</summary>
internal static class ProblemSections
{
    public static Problem Read(Table top, FieldFolder folder, List<string> warnings)
    {
        new Entry(top.Origin, "", top).Table(Keys.Top);
        (Method method, RotationCoupling coupling) = ReadMethod(top);
        FormulaScope scope = NameSections.Read(top, warnings);
        var fields = new FieldSection(top["fields"], scope, folder);
        var padding = new PadSection(top, scope, GridSection.Read(top, scope, fields));
        Grid grid = padding.Padded;
        Material[] materials = MaterialSection.Read(top, scope, warnings);
        FlowSettings? flow = FlowSection.Read(top, scope);
        FormulaScope timed = scope with { KnowsTime = flow is not null };
        Formula[]? exact = top["exact"]?.Table(Keys.Exact) is { } known
            ? (known["displacement"] ?? throw known.Fault("[exact] has no displacement. Add its three formulas.")).Vector(scope)
            : null;
        var boundaries = new BoundarySection(grid, timed, exact);
        return new Problem
        {
            Origin = top.Origin,
            Method = method,
            Coupling = coupling,
            Contacts = (Contacts)(top["contacts"]?.Choice([.. MethodTraits.ContactsNames]) ?? 0),
            ContactsOrigin = top["contacts"]?.Origin ?? "",
            Grid = grid,
            Crop = top["grid"]?.Table()["crop"]?.Truth() ?? false,
            Materials = materials,
            ExactDisplacement = exact,
            Boundaries = boundaries.Read(top["boundary"], warnings),
            Flow = flow is null ? null : flow with { Boundaries = boundaries.FlowRules },
            Load = top["load"] is { } load
                ? MeanLoadSection.AddTo(ReadLoad(load.Table(Keys.Load), timed, materials), load.Table(), scope, grid)
                : new Load(),
            Solver = top["solver"] is { } solver ? ReadSolver(solver.Table(Keys.Solver), scope) : new SolverSettings(),
            Probes = ReadProbes(top["probe"], scope, grid),
            Failure = FailureSection.Read(top, scope),
            Fields = padding.Extend(fields.On(padding.Inner, warnings)),
            Warnings = warnings,
        };
    }

    private static (Method, RotationCoupling) ReadMethod(Table top)
    {
        MethodTraits method = MethodTraits.All[top["method"]?.Choice([.. MethodTraits.All.Select(known => known.Name)]) ?? 0];
        if (top["rotation_coupling"] is not { } entry)
        {
            return (method.Method, RotationCoupling.Stabilized);
        }

        var coupling = (RotationCoupling)entry.Choice([.. MethodTraits.CouplingNames]);

        // A file written for msmfe0 may be run with another method from the command line.
        return method.Coupling is not null ? (method.Method, coupling)
            : top["method"]!.IsOverride && !entry.IsOverride ? (method.Method, RotationCoupling.Stabilized)
            : throw entry.Fault(
                $"rotation_coupling belongs to msmfe0, but the method is {method.Name}. Remove it, or use msmfe0.");
    }

    private static Load ReadLoad(Table table, FormulaScope scope, Material[] materials)
    {
        Material[] solids = Array.FindAll(materials, material => material.Elasticity is not null);
        if (table["gravity"] is { } gravity && Array.Find(solids, material => material.Density is null) is { } weightless)
        {
            throw MsmfeException.BadInput(weightless.Origin,
                $"this material has no density, which gravity ({gravity.Origin}) needs. Add it, or density = 0 for no weight.");
        }

        if (table["temperature"] is { } temperature && Array.TrueForAll(solids, material => material.Expansion is null))
        {
            throw temperature.Fault("temperature has no effect, because no material expands. Add expansion to a [[material]].");
        }

        return new Load
        {
            BodyForce = table["body_force"]?.Vector(scope),
            Gravity = table["gravity"]?.Vector(scope),
            Temperature = table["temperature"]?.Formula(scope),
            PorePressure = table["pore_pressure"]?.Formula(scope),
            InitialStress = table["initial_stress"]?.Items(6, "a list of six values, in the order xx, yy, zz, yz, xz, xy")
                .ConvertAll(component => component.Formula(scope with { KnowsTime = false })),
        };
    }

    private static SolverSettings ReadSolver(Table table, FormulaScope scope)
    {
        var usual = new SolverSettings();
        double tolerance = table["tolerance"]?.Number(scope) ?? usual.Tolerance;
        return new SolverSettings(
            tolerance is > 0 and < 1 ? tolerance : throw table["tolerance"]!.MustBe("between 0 and 1, such as 1e-8"),
            (int?)table["max_iterations"]?.Whole(scope, 1, 1_000_000_000) ?? usual.MaxIterations,
            table["drop_loose_pieces"]?.Truth() ?? usual.DropLoosePieces)
        {
            KeepLargestPiece = table["keep_largest_piece"]?.Truth() ?? usual.KeepLargestPiece,
        };
    }

    private static List<Probe> ReadProbes(Entry? section, FormulaScope scope, Grid grid)
    {
        var probes = new List<Probe>();
        var origins = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (Entry entry in section?.OneOrMany ?? [])
        {
            Table table = entry.Table(Keys.Probe);
            Entry name = table["name"] ?? throw table.Fault("this probe has no name. Add one, as in name = \"tip\".");
            Entry point = table["point"] ?? throw table.Fault("this probe has no point. Add point = [x, y, z].");
            if (!origins.TryAdd(name.Label(), name.Origin))
            {
                throw name.Fault($"another probe has this name, at {origins[name.Label()]}. Rename one of them.");
            }

            probes.Add(new Probe(name.Label(), new Vec3(Coordinate(point, 0), Coordinate(point, 1), Coordinate(point, 2))));
        }

        return probes;

        // A point on a side may miss it by the rounding of cells × spacing.
        double Coordinate(Entry point, int axis)
        {
            double value = point.Triple()[axis].Number(scope), low = grid[axis].Nodes[0], high = grid[axis].Nodes[^1];
            double inside = Math.Clamp(value, low, high);
            return Math.Abs(value - inside) <= 1e-9 * (high - low) ? inside : throw point.Fault(FormattableString.Invariant(
                $"this probe is outside the grid: its {"xyz"[axis]} is {value}. Move it to between {low:G12} and {high:G12}."));
        }
    }
}
