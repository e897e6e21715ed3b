using System.Globalization;
using System.Text;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Fields;
using Msmfe.Tests.Support;
using static Msmfe.Tests.ProblemFiles.ProblemText;

namespace Msmfe.Tests.ProblemFiles;

/// <summary>Files as editors, other systems and other countries save them give what the clean file gives.</summary>
internal sealed class SavedFormTests
{
    public const string Clean = """
        method = "msmfe1"  # Maße in mm, ½ of them
        [grid]
        spacing = [0.5, 2.0, 1.0]
        periodic = ["y"]
        [constants]
        limit = 60.5
        [fields]
        image = { file = "uint8-slices/scan2_9.tif", format = "tiff" }
        [[material]]
        name = "Grauguß é"
        young = 2000.0
        poisson = 0.25
        density = 7.5
        biot = "if(image > limit, 0.5, 1)"
        [[material]]
        where = "image > limit"
        void = true
        [[boundary]]
        side = ["x-", "z+"]
        displacement = [0.0, -1.5, "sin(x)"]
        [load]
        gravity = [0, 0, -9.81]
        [solver]
        max_iterations = 50
        [[probe]]
        name = "tip"
        point = [1.5, 1, 1]

        """;

    private const string Deck =
        "-- Porosität\nDIMENS\n2 2 1 /\nMINIPORO\n0.25 2*1.5D-1 -- côté\n-4 /\nMULTIPLY\n'MINIPORO' 2.0 /\n/\n";

    private static readonly string Expected = Describe(ProblemFile.Parse(Clean, "p.toml", FieldText.Samples));

    private static readonly Dictionary<string, Func<string, byte[]>> Savers = new()
    {
        ["UTF-8 with a mark"] = text => Encoding.UTF8.GetBytes('\uFEFF' + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes('\uFEFF' + text.Replace("\n", "\r\n")),
        ["UTF-16, big-endian"] = text => Encoding.BigEndianUnicode.GetBytes('\uFEFF' + text),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes,
        ["UTF-16, big-endian, without a mark"] = Encoding.BigEndianUnicode.GetBytes,
        ["UTF-32"] = text => Encoding.UTF32.GetBytes('\uFEFF' + text),
        ["Windows-1252"] = Encoding.Latin1.GetBytes,
        ["UTF-8 with a stray byte"] = text => [.. "\uFEFF\n"u8, .. Encoding.UTF8.GetBytes(text + "# "), 0xB0],
        ["CRLF and Ctrl-Z"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n") + "\u001A"),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.Replace('\n', '\r')),
        ["no last line end"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
        ["indented, with odd blanks"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", " \u200B\n\n\t\u00A0")),
    };

    private static IEnumerable<string> Forms => Savers.Keys;

    [TestCaseSource(nameof(Forms))]
    public void AProblemFileMayBeSavedAs(string form) => Assert.That(Describe(Load(Savers[form](Clean))), Is.EqualTo(Expected));

    [TestCaseSource(nameof(Forms))]
    public void AGrdeclFileMayBeSavedAs(string form) =>
        Assert.That(ReadDeck(Savers[form](Deck)), Is.EqualTo(new[] { 0.5, 0.3, 0.3, -8 }));

    [TestCase("[[material]]\nwhere", "[Material]\nWHERE")]
    [TestCase("[grid]\nspacing", "[ GRID ]\n\"Spacing\"")]
    [TestCase("\"msmfe1\"", "'MSMFE1'")]
    [TestCase("[\"x-\", \"z+\"]", "[\"X−\", \" Z+ \",]")]
    [TestCase("[\"y\"]", "\"Y\"")]
    [TestCase("true", "True")]
    [TestCase("image > limit", "IMAGE > Limit")]
    [TestCase("2000.0", "2000")]
    [TestCase("2000.0", "2.E3")]
    [TestCase("2000.0", "\"2e3\"")]
    [TestCase("= 50", "= 50.0")]
    [TestCase("[0.5, 2.0, 1.0]", "[.5,2.,1]")]
    [TestCase("-9.81", "−9.81")]
    [TestCase("uint8-slices/scan2_9.tif", @"uint8-slices\scan2_9.tif")]
    [TestCase("uint8-slices/scan2_9.tif", @".\UINT8-Slices\Scan2_9.TIF")]
    [TestCase("uint8-slices/scan2_9.tif", @"uint8-slices\\scan2_9.tif")]
    public void AProblemFileMayBeTypedAs(string clean, string typed)
    {
        Assert.That(Clean, Does.Contain(clean));
        Assert.That(Describe(ProblemFile.Parse(Clean.Replace(clean, typed), "p.toml", FieldText.Samples)), Is.EqualTo(Expected));
    }

    [TestCase("new/test.npy", @"new\test.npy")]
    [TestCase("Mes données/ré sumé.npy", "Mes données/ré sumé.npy")]
    [TestCase("donne\u0301es/s\u0327.npy", "données/ş.npy")]
    [TestCase("é #1.npy", @"\u00e9 #1.npy")]
    public void APathFindsItsFile(string onDisk, string written)
    {
        using var scratch = new ScratchFolder();
        Directory.CreateDirectory(Path.GetDirectoryName(scratch.PathOf(onDisk))!);
        File.Copy(Path.Combine(FieldText.Samples, "uint8-plane.npy"), scratch.PathOf(onDisk));
        string problem = scratch.Write("p.toml", $"[grid]\nspacing = 1\n{Steel}[fields]\nf.file = \"{written}\"");

        Assert.That(ProblemFile.Load(problem).Grid.Cells.X, Is.EqualTo(11));
        Assert.That(
            ProblemFile.Load(problem, [$"fields.f.file={onDisk}"]).Warnings.Single(), Does.Contain("no formula uses the field"));
    }

    [Test]
    public void AGuessedCodePageIsWarnedOfOnlyWhereItShows()
    {
        Assert.That(
            Load(Encoding.Latin1.GetBytes(Clean)).Warnings.Single(), Does.Contain(":10: ").And.Contain("save the file as UTF-8"));
        Assert.That(Load(Encoding.Latin1.GetBytes(Clean.Replace("Grauguß é", "iron"))).Warnings, Is.Empty);
    }

    [TestCase("de-DE")]
    [TestCase("tr-TR")]
    [TestCase("sv-SE")]
    public void TheLocaleChangesNothing(string locale)
    {
        string[] faulty =
            [Cuboid + "[solver]\ntolerance = -1.5", Cuboid + "[[probe]]\nname = 1.5\npoint = [-1.5, 0, 0]", "grid.cells = -1"];
        string[] Messages() =>
        [
            .. faulty.Select(text => Refusal(() => Parse(text))),
            FieldText.Refusal("float64.npy", "format = 'raw', type = 'int8'", "99, 99, 9"),
        ];
        (string expected, string[] messages, CultureInfo before) = (Expected, Messages(), CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        try
        {
            string shouted = Clean.Replace("[grid]", "[GRID]").Replace("poisson", "POISSON").Replace("\"tiff\"", "\"TIFF\"");
            Assert.That($"{1.5}", Is.EqualTo("1,5"));
            Assert.That(
                Describe(ProblemFile.Parse(shouted, "p.toml", FieldText.Samples, ["MATERIAL.0.DENSITY=7.5"])),
                Is.EqualTo(expected));
            Assert.That(ReadDeck(Encoding.UTF8.GetBytes(Deck.ToLowerInvariant())), Is.EqualTo(new[] { 0.5, 0.3, 0.3, -8 }));
            Assert.That(Messages(), Is.EqualTo(messages));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static Problem Load(byte[] bytes)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf("p.toml"), bytes);
        string image = Path.Combine(FieldText.Samples, "uint8-slices/scan2_9.tif");
        return ProblemFile.Load(scratch.PathOf("p.toml"), [$"fields.image.file={image}", "fields.image.axes=yx"]);
    }

    private static double[] ReadDeck(byte[] bytes)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf("a.grdecl"), bytes);
        return FieldText.ReadAll(scratch.PathOf("a.grdecl"), "keyword = \"MINIPORO\"");
    }
}
