using System.Text;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.Text;
using Msmfe.Tests.Fields;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ProblemFiles;

internal sealed class MutationTests
{
    private static readonly byte[][] Pieces = Utf8(
        "\"", "'", "\"\"\"", "'''", "\\", "[", "]", "[[", "]]", "{", "}", "=", ",", ".", "#", "\n", "\r", " ", "0", "-",
        "9999", "1e308", "1e-320", "nan", "inf", "true", "[]", "{}", "\"\"", "1979-05-27", "07:32:00", "0x", "_", "“", "−", "İ",
        "\\u0000", "\\uD800", "\n[[material]]\n", "\n[grid.x]\n", "\n[[boundary.side]]\n", "\nvoid = true\n", "\nfile = ",
        "\"exact\"", "\nz = [0, 1]\n");

    [Test]
    public void ProblemFiles() => Mutations.Survive(
        10_000,
        Utf8(SavedFormTests.Clean, ProblemText.Cuboid, File.ReadAllText(Checkout.PathOf("tests/reference/mixed-msmfe1.toml"))),
        Pieces,
        keepLength: false,
        bytes => ProblemFile.Parse(TextFile.Decode(bytes, out _), "p.toml", FieldText.Samples));

    [Test]
    public void Overrides() => Mutations.Survive(
        10_000,
        Utf8("material.0.poisson=0.49", "grid.cells=[4, 5, 6]", "material[0].young=2*x", "method=msmfe1", "grid.size.1=2",
            "boundary.0={side=\"x-\", displacement=[0, 0, \"y\"]}", "fields.a.file=.\\uint8-flat.npy", "constants={a=1}"),
        Pieces,
        keepLength: false,
        bytes => ProblemFile.Parse(ProblemText.Cuboid, "p.toml", FieldText.Samples, [Encoding.UTF8.GetString(bytes)]));

    private static byte[][] Utf8(params string[] texts) => Array.ConvertAll(texts, Encoding.UTF8.GetBytes);
}
