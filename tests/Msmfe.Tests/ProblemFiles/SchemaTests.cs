using System.Text.Json.Nodes;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Fields;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ProblemFiles;

/// <summary>The schema and the manual say what the loader does.</summary>
internal sealed class SchemaTests
{
    private static readonly JsonNode Schema = JsonNode.Parse(Read("src/Msmfe.Cli/Starter/msmfe.schema.json"))!;

    private static readonly Dictionary<string, Keys> Tables = new()
    {
        [""] = Keys.Top,
        ["grid"] = Keys.Grid,
        ["field"] = Keys.Field,
        ["material"] = Keys.Material,
        ["boundary"] = Keys.Boundary,
        ["load"] = Keys.Load,
        ["solver"] = Keys.Solver,
        ["probe"] = Keys.Probe,
        ["exact"] = Keys.Exact,
        ["case"] = Keys.Case,
        ["failure"] = Keys.Failure,
        ["flow"] = Keys.Flow,
    };

    private static IEnumerable<string> TableNames => Tables.Keys;

    [TestCaseSource(nameof(TableNames))]
    public void TheSchemaAndTheManualHaveTheLoadersKeys(string table)
    {
        string manual = Read("docs/problem-file.md") + Read("docs/fields.md");

        Assert.That(
            Definition(table)["properties"]!.AsObject().Select(property => property.Key), Is.EquivalentTo(Tables[table].Names));
        Assert.That(Definition(table)["additionalProperties"]!.GetValue<bool>(), Is.False);
        Assert.That(Tables[table].Names.Where(key => !manual.Contains($"`{key}`") && !manual.Contains($"[{key}]")), Is.Empty);
    }

    // The loader lists its choices when it refuses one.
    [TestCase("", "method", "method")]
    [TestCase("", "rotation_coupling", "rotation_coupling")]
    [TestCase("field", "format", "fields.f.format")]
    [TestCase("field", "type", "fields.f.type")]
    [TestCase("field", "byte_order", "fields.f.byte_order")]
    [TestCase("field", "z_direction", "fields.g.z_direction")]
    [TestCase("axis", "", "grid.periodic")]
    [TestCase("side", "", "boundary.0.side")]
    public void TheSchemaOffersTheLoadersChoices(string definition, string key, string setting)
    {
        string fields = setting.StartsWith("fields.f", StringComparison.Ordinal) ? "f = { file = 'make.py', type = 'int8' }"
            : setting.StartsWith("fields.g", StringComparison.Ordinal) ? "g = { file = 'make.py', keyword = 'A' }" : "";
        string message = ProblemText.Refusal(
            () => ProblemFile.Parse(ProblemText.Cuboid + "[fields]\n" + fields, "", FieldText.Samples, [$"{setting}=?"]));
        JsonNode choice = key.Length > 0 ? Definition(definition)["properties"]![key]! : Definition(definition);

        Assert.That(
            message.Split(", but is")[0].Split('"').Where((_, i) => i % 2 == 1),
            Is.EqualTo(choice["enum"]!.AsArray().Select(word => word!.GetValue<string>())));
    }

    [Test]
    public void TheSchemaHasTheSolversDefaults()
    {
        JsonNode Default(string key) => Definition("solver")["properties"]![key]!["default"]!;

        Assert.That(
            new SolverSettings((double)Default("tolerance"), (int)Default("max_iterations"), (bool)Default("drop_loose_pieces")),
            Is.EqualTo(new SolverSettings()));
    }

    private static string Read(string path) => File.ReadAllText(Checkout.PathOf(path));

    private static JsonNode Definition(string name) => name.Length == 0 ? Schema : Schema["definitions"]![name]!;
}
