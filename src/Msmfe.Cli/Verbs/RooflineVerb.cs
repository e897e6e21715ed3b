using CommandLine;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.Reports;
using Msmfe.Roofline;

namespace Msmfe.Cli.Verbs;

[Verb("roofline", Hidden = true, HelpText = "Place the operator on this core's roofline. For scripts/benchmark.")]
internal sealed class RooflineVerb : IVerb
{
    private static readonly string[] Methods = ["msmfe0", "msmfe1"];

    private static readonly (string Name, string Young)[] Moduli =
        [("one material", "1"), ("one a cell", "2 + sin(7*x + 50*y*z + 11*y + 13*z)")];

    [Value(0, MetaName = "PROBLEM.toml", HelpText = "An isotropic model to measure in place of the built-in cubes.")]
    public string? File { get; set; }

    [Option("cells", Default = 128, HelpText = "The cells along each edge of the built-in cubes.")]
    public int Cells { get; set; }

    public int Run(Session session)
    {
        session.World.Together(() =>
        {
            if (session.IsRoot)
            {
                RooflineTable.Write([.. Problems().Select(problem => (Name(problem), problem))], session.Out);
            }
        });
        return 0;
    }

    private static string Name(Problem problem) =>
        $"{Path.GetFileNameWithoutExtension(problem.Origin)} | {ResultTables.Method(problem)}";

    private static Problem Mixed(Problem problem) => problem.Traits.HasNodes
        ? throw MsmfeException.BadInput(
            problem.Origin, $"roofline measures the mixed methods' kernels, but the method is {problem.Traits.Name}. Use msmfe0.")
        : problem.Flow is { } flow
            ? throw MsmfeException.BadInput(flow.Origin, "roofline measures the solid's kernels. Leave out [flow].")
        : problem;

    private IEnumerable<Problem> Problems() => File is not null
        ? [Mixed(ProblemFile.Load(File))]
        : Methods.SelectMany(method => Moduli.Select(modulus => Cube(method, modulus.Name, modulus.Young)));

    private Problem Cube(string method, string name, string young) => ProblemFile.Parse(
        $"method = '{method}'\ngrid = {{ cells = [{Cells}, {Cells}, {Cells}], size = [1, 1, 1] }}\n"
        + $"[[material]]\nyoung = '{young}'\npoisson = 0.3\n[[boundary]]\nside = 'x-'\ndisplacement = [0, 0, 0]\n", name, ".");
}
