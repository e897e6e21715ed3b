using CommandLine;
using Msmfe.Cli.Runs;
using Msmfe.Core.Faults;

namespace Msmfe.Cli.Verbs;

[Verb("homogenize", HelpText = "Compute the effective stiffness or conductivity of a problem's grid and materials.")]
internal sealed class HomogenizeVerb : ResumableOptions, IVerb
{
    [Option("property", MetaValue = "NAME", HelpText = "stiffness (the default) or conductivity.")]
    public string Property { get; set; } = "stiffness";

    [Option(
        "conditions", MetaValue = "KIND",
        HelpText = "periodic (the default), displacement or rollers. For the conductivity: periodic, linear or insulated.")]
    public string Conditions { get; set; } = "periodic";

    [Option("fields", HelpText = "Also write each load case's fields, listed in solution.pvd.")]
    public bool Fields { get; set; }

    public bool WritesFiles => true;

    protected override bool IsElastic => Property.Equals("stiffness", StringComparison.OrdinalIgnoreCase);

    public int Run(Session session)
    {
        if (Fields && NoFields)
        {
            throw MsmfeException.BadInput("--fields", "it contradicts --no-fields. Remove one of them.").Everywhere();
        }

        return Property.ToLowerInvariant() switch
        {
            "stiffness" => new StiffnessRun(session, this, Conditions, Fields).Run(),
            "conductivity" => new ConductivityRun(session, this, Conditions, Fields).Run(),
            _ => throw MsmfeException.BadInput(
                "--property", $"'{Property}' is not known. Choose stiffness or conductivity.").Everywhere(),
        };
    }
}
