using System.Text.Json.Nodes;
using Msmfe.IO.Fields;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

internal sealed class FormatTableTests
{
    [Test]
    public void TheSchemaListsTheReadableFormats()
    {
        JsonNode schema = JsonNode.Parse(File.ReadAllText(Checkout.PathOf("src/Msmfe.Cli/Starter/msmfe.schema.json")))!;
        JsonArray listed = schema["definitions"]!["field"]!["properties"]!["format"]!["enum"]!.AsArray();

        Assert.That(listed.Select(name => (string?)name), Is.EqualTo(FormatTable.Readable.Select(format => format.Name)));
    }

    [Test]
    public void AFieldHasExactlyTheKeysThatSomeFormatTakes() => Assert.That(
        Keys.Field.Names, Is.EquivalentTo(FormatTable.Readable.SelectMany(format => format.Keys).Union(["file", "format"])));

    [Test]
    public void TheRowsAreConsistent()
    {
        Assert.That(FormatTable.Readable.Select(format => format.Name), Is.Unique);
        Assert.That(FormatTable.All.Where(format => format is not ReadableFormat && format.Signatures.Count == 0), Is.Empty);
        foreach (ReadableFormat format in FormatTable.Readable)
        {
            Assert.That(format.ImpliedBy is not { } implied || format.Takes(implied.Key), format.Name);
            Assert.That(format.LayersRunDownward, Is.EqualTo(format.Takes("z_direction")), format.Name);
        }
    }

    [Test]
    public void EachExtensionSelectsItsFormatInAnyLetterCase()
    {
        foreach (ReadableFormat format in FormatTable.Readable)
        {
            foreach (string extension in format.Extensions)
            {
                Assert.That(FormatTable.ByPath($"scan.v2{extension.ToUpperInvariant()}"), Is.SameAs(format), extension);
            }
        }
    }

    [TestCase("dataset", "hdf5")]
    [TestCase("dataset type", "raw")]
    [TestCase("dataset type keyword", "grdecl")]
    [TestCase("axes", null)]
    public void KeysImplyAFormat(string keys, string? name) =>
        Assert.That(FormatTable.ByKeys(key => keys.Split(' ').Contains(key))?.Name, Is.EqualTo(name));

    [Test]
    public void AFileOfUnknownFormatIsRefusedWithTheChoices() => Assert.That(
        FieldText.Refusal("make.py"),
        Does.Contain("Add type for raw values, keyword for GRDECL, column for a table, or format = \"raw\", \"npy\""));

    [Test]
    public void AWrongShapeIsExplainedWithoutACommandLineFlag() => Assert.That(
        FieldText.Refusal("float64.npy", cells: "2, 2, 2"), Does.Contain("refine the problem").And.Not.Contain("--refine"));
}
