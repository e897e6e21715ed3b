using System.Text;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Fields.PlacedText;

namespace Msmfe.Tests.Fields;

internal sealed class CsvColumnTests
{
    private const string Keys = "column = 'Phi', row = 'g'";

    // Five cells, of the grains 2, 0, 1, 1 and 2.
    private const string Grains = "NRRD0004\ntype: int\ndimension: 1\nsizes: 5\nspacings: 1\nencoding: ascii\n\n2 0 1 1 2\n";

    [TestCase("id,phi,Phi\n0,9,0.5\n1,9,-1.25\n2,9,3e2\n", "utf-8")]
    [TestCase("Körner, 2026\r\n\r\nid;PHI;note\r\n0;0,5;\"a;\r\nb\"\r\n;;\r\n1;-1,25;\r\n2;300;\r\n", "latin1")]
    [TestCase("\uFEFFPhi \t name\r 0.5\ta\r\u22121.25\tb\r\"300\"\tc", "utf-16")]
    [TestCase("# Phi\n0.5\n-1.25\n300\n\n", "utf-8")]
    public void EachCellTakesItsGrainsRow(string table, string encoding)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf("t.csv"), Encoding.GetEncoding(encoding).GetBytes(table));
        Problem problem = Open(scratch.PathOf("t.csv"), Keys, GrainField(scratch));

        FieldText.AssertEveryBlock(problem, new Index3(5, 1, 1), place => new[] { 300, 0.5, -1.25, -1.25, 300 }[place]);
        Assert.That(problem.Warnings, Is.Empty);
    }

    [TestCase("a,Phi\n0,1\n0,2\n", Keys, "asks for row 2, but its rows are 0 to 1")]
    [TestCase("a,Phi\n0,1\n0,\n0,3\n", Keys, "row 1, which has no value")]
    [TestCase("a,Phi\n-,rad\n0,1\n0,2\n0,3\n", Keys, "line 2 has \"rad\"")]
    [TestCase("a;Phi\n0;1\n0;2\n0;1,234\n", Keys, "line 4 has \"1,234\"")]
    [TestCase("a,Phi\n0,1\n0,2,5\n0,3\n", Keys, "line 3 has more values")]
    [TestCase("Phi\n1\n\n2\n3\n", Keys, "line 3 has no value")]
    [TestCase("a,Phi\n0,1\nremark\n0,2\n0,3\n", Keys, "line 3 has fewer values")]
    [TestCase("a;Phi\n0;0,5\n0;2\n0;1.234,5\n", Keys, "line 4 has \"1.234,5\"")]
    [TestCase("Phi,Phi\n1,2\n", Keys, "several columns")]
    [TestCase("a,b\n1,2\n", Keys, "Set column to \"a\" or \"b\"")]
    [TestCase("Phi\n1\n", "column = 'Phi'", "Add row")]
    [TestCase("Phi\n1\n", "column = 'Phi', row = 'G'", "another field (\"g\")")]
    [TestCase("Phi\n1\n", "column = 'Phi', row = 'f'", "without end")]
    public void BadInputIsExplained(string table, string options, string message)
    {
        using var scratch = new ScratchFolder();

        Assert.That(Refusal(scratch.Write("t.csv", table), options, GrainField(scratch)), Does.Contain(message));
    }

    [Test]
    public void AnEmptyValueMayBeFilledAndANumberingFromOneIsReported()
    {
        using var scratch = new ScratchFolder();
        Problem problem = Open(scratch.Write("t.csv", "grain,Phi\n1,\n2,5\n3,6\n"), $"{Keys}, outside = 9", GrainField(scratch));

        Assert.That(Values(problem, ranks: 3), Is.EqualTo(new[] { 6, 9, 5, 5, 6 }));
        Assert.That(problem.Warnings.Single(), Does.Contain("line 2 starts with 1, but is read as row 0"));
    }

    private static string GrainField(ScratchFolder scratch) => $"g = {{ file = '{scratch.Write("g.nrrd", Grains)}' }}";
}
