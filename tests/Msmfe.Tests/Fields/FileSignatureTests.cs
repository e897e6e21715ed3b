using System.Text;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Fields.FieldText;

namespace Msmfe.Tests.Fields;

internal sealed class FileSignatureTests
{
    private const string Gzip = "\u001F\u008B\u0008\0\0\0\0\0";
    private const string Mesh = "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\">";
    private const string Bytes = "type = \"uint8\"";

    [TestCase("a.npy.gz", Gzip, "", "compressed with gzip, which cannot be read. Unpack it with gunzip")]
    [TestCase("a.raw", Gzip, "", "Unpack it with gunzip")]
    [TestCase("a.tif", Gzip, "", "Unpack it with gunzip")]
    [TestCase("a.grdecl.gz", Gzip, "keyword = \"PORO\"", "Unpack it with gunzip")]
    [TestCase("a.vtu", Mesh, "", "it is a VTK file other than XML image data, which cannot be read")]
    [TestCase("a.vtu", Mesh, Bytes, "it is a VTK file")]
    [TestCase("a.vtu", Mesh, "dataset = \"material\"", "it is a VTK file")]
    [TestCase("a.vtu", Mesh, "format = \"vti\"", "it is a VTK file")]
    [TestCase("a.nii", "NRRD0004\n", "", "it is an NRRD file. Write format = \"nrrd\"")]
    [TestCase("a.isq", "CTDATA-HEADER_V1", "", "it is a Scanco ISQ file")]
    [TestCase("a.h5", "version https://git-lfs.github.com/spec/v1\n", "", "git lfs pull")]
    [TestCase("a.FINIT", " 'INTEHEAD'          95 'INTE'\n", "keyword = \"PORO\"", "a formatted Eclipse file")]
    [TestCase("a.npy", "II*\0\u0008\0\0\0", "", "it is a TIFF image. Write format = \"tiff\"")]
    public void AFileOfAnotherFormatIsNamed(string name, string start, string options, string message)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf(name), Encoding.Latin1.GetBytes(start));

        Assert.That(Refusal(scratch.PathOf(name), options, "4, 4, 4"), Does.Contain(message).And.Not.Contain("type"));
    }

    [Test]
    public void RawValuesMayLookLikeASignatureOrFollowAHeader()
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf("a.raw"), Encoding.Latin1.GetBytes(Gzip));
        string nrrd = scratch.Write("a.nrrd", "NRRD0004\nAB");

        Assert.That(ReadAll(scratch.PathOf("a.raw"), Bytes, "8, 1, 1")[..3], Is.EqualTo(new[] { 31, 139, 8 }));
        Assert.That(ReadAll(nrrd, Bytes + ", offset = 9", "2, 1, 1"), Is.EqualTo(new[] { 65, 66 }));
        Assert.That(Refusal(nrrd, Bytes + ", offset = 8", "2, 1, 1"), Does.Contain("Check cells, type and offset"));
    }

    [Test]
    public void ItsFirstBytesTellTheFormatWhereItsNameDoesNot()
    {
        using var scratch = new ScratchFolder();
        File.Copy(Path.Combine(Samples, "uint16-contiguous.h5"), scratch.PathOf("a.nc"));

        Assert.That(ReadAll(scratch.PathOf("a.nc")), Is.EqualTo(ReadAll("uint16-contiguous.h5")));
    }
}
