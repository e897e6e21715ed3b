using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

/// <summary>Reads fields as users do, through a problem file.</summary>
internal static class FieldText
{
    public static string Samples { get; } = Checkout.PathOf("tests/Msmfe.Tests/Fields/Samples");

    public static string FaultFile(string name) => Checkout.PathOf($"tests/faults/files/{name}");

    /// <param name="options">More keys of the field, as in <c>type = "uint8"</c>.</param>
    /// <param name="cells">Empty to take them from the file.</param>
    public static Problem Open(string file, string options = "", string cells = "") => ProblemFile.Parse(
        $"[fields]\nf = {{ file = '{file}'{(options.Length > 0 ? ", " + options : "")} }}\n"
        + $"[grid]\nspacing = 1\n{(cells.Length > 0 ? $"cells = [{cells}]" : "")}\n{ProblemText.Steel}density = \"f\"",
        "p.toml",
        Samples);

    public static double[] ReadAll(string file, string options = "", string cells = "")
    {
        Problem problem = Open(file, options, cells);
        return problem.Fields[0].Read(problem.Grid.Box);
    }

    public static string Refusal(string file, string options = "", string cells = "")
    {
        string message = ProblemText.Refusal(() => ReadAll(file, options, cells));
        Assert.That(message, Does.StartWith("p.toml:2: "));
        return message;
    }

    /// <summary>Reads the whole, and blocks that touch each end of each axis or neither.</summary>
    public static void AssertEveryBlock(Problem problem, Index3 cells, Func<long, double> expectedAt)
    {
        Assert.That(problem.Grid.Cells, Is.EqualTo(cells));
        Index3 one = new(1, 1, 1);
        Index3 middle = Index3.Of(axis => (cells[axis] + 1) / 2);
        Index3 inside = Index3.Of(axis => Math.Min(1, cells[axis] - 1));
        CellBox[] boxes =
        [
            new(default, cells), new(default, middle), new(middle - one, cells), new(cells - one, cells),
            new(inside, Index3.Of(axis => Math.Max(cells[axis] - 1, inside[axis] + 1))),
        ];
        foreach (CellBox box in boxes)
        {
            double[] expected = [.. box.Cells().Select(cell => expectedAt(problem.Grid.Box.Offset(cell)))];
            Assert.That(problem.Fields[0].Read(box), Is.EqualTo(expected), box.ToString());
        }
    }
}
