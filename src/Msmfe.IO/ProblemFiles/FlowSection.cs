using Msmfe.Core.Formulas;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.ProblemFiles;

/// <summary>Reads [flow]. Its boundary conditions come from <see cref="BoundarySection"/>.</summary>
internal static class FlowSection
{
    /// <summary>Null if the file has no such section.</summary>
    public static FlowSettings? Read(Table top, FormulaScope scope)
    {
        if (top["flow"]?.Table(Keys.Flow) is not { } table)
        {
            return null;
        }

        Table? load = top["load"]?.Table(Keys.Load);
        RefuseConflicts(top, load, table.Origin);
        double[] times = StepTimes.Read(table, scope);
        return new FlowSettings(times)
        {
            Origin = table.Origin,
            InitialPressure = table["initial_pressure"]?.Formula(scope),
            Source = table["source"]?.Formula(scope with { KnowsTime = true }),
            FluidDensity = table["fluid_density"] is { } density ? ReadDensity(density, load, scope) : 0,
            FieldSteps = StepTimes.ReadChosen(table["write_fields"], times, scope),
        };
    }

    private static void RefuseConflicts(Table top, Table? load, string origin)
    {
        Refuse(top["case"]?.OneOrMany is [Entry first, ..] ? first : null, "[[case]]",
            "Run each case by itself, or let the loads depend on the time t.");
        Refuse(top["exact"], "[exact]", "Its loads are derived for a solid without fluid. Remove one of the two.");
        Refuse(load?["pore_pressure"], "load.pore_pressure",
            "The pressure is then solved for: give initial_pressure in [flow], and pore_pressure in a [[boundary]].");
        Refuse(load?["mean_stress"], "mean_stress", "Give mean_strain, or load the sides of a grid that is not periodic.");

        void Refuse(Entry? entry, string name, string remedy)
        {
            if (entry is not null)
            {
                throw entry.Fault($"{name} cannot stand beside [flow] ({origin}). {remedy}");
            }
        }
    }

    private static double ReadDensity(Entry entry, Table? load, FormulaScope scope)
    {
        double density = entry.Number(scope);
        if (density < 0)
        {
            throw entry.MustBe("zero or positive");
        }

        return density == 0 || load?["gravity"] is not null ? density : throw entry.Fault(
            "fluid_density has no effect without gravity. Add gravity to [load], as in gravity = [0, 0, -9.81], or remove it.");
    }
}
