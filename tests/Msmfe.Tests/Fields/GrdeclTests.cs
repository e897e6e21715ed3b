using System.Globalization;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Fields.FieldText;

namespace Msmfe.Tests.Fields;

internal sealed class GrdeclTests
{
    private const string Poro = "keyword = \"PORO\", z_direction = \"down\"";

    // Two lines, for a grid of 2 × 2 × 2.
    private const string Counting = "PORO\n1 2 3 4 5 6 7 8 /\n";

    [TestCase("PORO\n3*0.5 .25 1.0D+03 2*1d-1 -4. /", "0.5 0.5 0.5 0.25 1000 0.1 0.1 -4")]
    [TestCase("-- PORO\nporo -- it's / here\n1 2--3\n\n-- row\n\t3 4 5, 6.0,7 8/ END 9\n", "1 2 3 4 5 6 7 8")]
    [TestCase(
        "NOECHO\nMAPUNITS\nMETRES /\nFAULTS\n'END' 1 1 1 1 1 1 X /\n/\nPOROS\n8*9 /\nPORO 8*1 /\nECHO\nNTG\n8*2 /",
        "1 1 1 1 1 1 1 1")]
    [TestCase("TITLE\nPORO of the field\nRPTGRID\nPORO PERMX /\n" + Counting, "1 2 3 4 5 6 7 8")]
    [TestCase(Counting + "PORO\n2* 0 5* /", "1 2 0 4 5 6 7 8")]
    [TestCase(Counting + "MULTIPLY\n'PORO  ' 10 /\nNTG 3 /\n/\nADD\nPORO 1 2 2 1 2 1 1 /\n/", "10 21 30 41 50 60 70 80")]
    [TestCase(Counting + "EQUALS\nNTG 1 1 2 1 1 2 2 /\nPORO 0 /\n/\nADD\nPORO 1 /\n/", "2 3 4 5 1 1 8 9")]
    [TestCase(Counting + "EQUALS\nPORO 0 4* 2 2 /\n/", "1 2 3 4 0 0 0 0")]
    [TestCase(Counting + "MINVALUE\nPORO 3 /\n/\nMAXVALUE\nPORO 6 /\n/", "3 3 3 4 5 6 6 6")]
    [TestCase(
        Counting + "BOX\n2 2 1 2 1 2 /\nPORO\n20 2*40 80 /\nADD\nPORO 1 /\n/\nENDBOX\nADD\nPORO 1 /\n/", "2 22 4 42 6 42 8 82")]
    [TestCase(
        "A\n1 2 3 4 5 6 7 8 /\nCOPY\nA B /\nB PORO /\n/\nMULTIPLY\nA 2 /\n/\nCOPY\nA PORO 1 2 1 2 2 2 /\n/",
        "1 2 3 4 10 12 14 16")]
    [TestCase(Counting + "OPERATE\nPERMX 6* MULTX PORO 2 /\n/\nCOPYREG\nPORO NTG 1 /\n/", "1 2 3 4 5 6 7 8")]
    [TestCase(
        Counting + "CARFIN\nL 1 1 1 1 1 1 2 2 2 /\nPORO\n8*0 /\nENDFIN\nSKIP\nPORO\n8*0 /\nENDSKIP\nEND\nPORO\n8*0 /",
        "1 2 3 4 5 6 7 8")]
    [TestCase("PORO\n1 2 3 4\nSKIP100\n9 9 / it's\nENDSKIP\nSKIP300\n5 6\nENDSKIP\n7 8 /", "1 2 3 4 5 6 7 8")]
    [TestCase(Counting + "ADD\nSKIP\nPORO 9 /\nENDSKIP\nPORO 1 /\n/\nENDINC\nPORO\n8*0 /", "2 3 4 5 6 7 8 9")]
    [TestCase("TITLE\n\nPORO\n8*1 /\nTITLE\n\nADD two wells\nTITLE\nEND\nADD\nPORO 1 /\n/", "2 2 2 2 2 2 2 2")]
    [TestCase("PORO from the logs\n8*1 /", "1 1 1 1 1 1 1 1")]
    [TestCase("EQUALS\nPORO 9 1 1 1 1 2 2 /\n/\nBOX\n1 2 1 2 1 1 /\nPORO\n1 2 2*3 /\nPORO\n4*5 /", "5 5 5 5 9 2 3 3")]
    [TestCase("BOX\n1 2 1 2 1 1 /\nPERMX\n1 2 3 4 /\nENDBOX\nCOPY\nPERMX PORO /\n/", "1 2 3 4 1 2 3 4")]
    [TestCase("NTG\n2 7* /\nMULTIPLY\nSATNUM 3 /\n/\nCOPY\nNTG PORO /\nSATNUM PORO 4* 2 2 /\n/", "2 1 1 1 3 3 3 3")]
    public void KeywordsAreObeyedOrSkipped(string deck, string values)
    {
        using var scratch = new ScratchFolder();
        double[] expected = [.. values.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

        AssertEveryBlock(Open(scratch.Write("a.inc", deck), Poro, "2, 2, 2"), new Index3(2, 2, 2), n => expected[n]);
    }

    [TestCase("skip100.grdecl", 0.4)]
    [TestCase("endinc.grdecl", 0.2)]
    [TestCase("paths.grdecl", 0.2)]
    [TestCase("toplayer.grdecl", 0.2)]
    public void ADeckThatWasMisreadHasItsPorosity(string name, double porosity) =>
        AssertEveryBlock(Open(FaultFile(name), Poro), new Index3(2, 2, 2), _ => porosity);

    [Test]
    public void ActnumAndNtgDefaultToOne()
    {
        Problem Of(string keyword) => Open(FaultFile("actnum.grdecl"), Poro.Replace("PORO", keyword));

        AssertEveryBlock(Of("ACTNUM"), new Index3(2, 2, 2), n => n == 0 ? 0 : 1);
        AssertEveryBlock(Of("NTG"), new Index3(2, 2, 2), _ => 1);
        Assert.That(Of("ACTNUM").Warnings, Is.Empty);
        Assert.That(Of("NTG").Warnings, Has.One.Contains("it has no NTG, so every cell has Eclipse's default, 1"));
    }

    [TestCase("'A' 'props' /\n'A' 'other' /\n/\nINCLUDE\n'$A/deep/poro.inc' /")]
    [TestCase("A other /\nA_B ./props/deep /\n/\nINCLUDE\n$A_B/poro.inc /")]
    public void PathsNameFolders(string records)
    {
        using var scratch = new ScratchFolder();
        Directory.CreateDirectory(scratch.PathOf("props/deep"));
        scratch.Write("props/deep/poro.inc", Counting + "ENDINC\nPORO\n8*0 /");
        string deck = scratch.Write("CASE.DATA", $"DIMENS\n2 2 2 /\nPATHS\n{records}\nADD\nPORO 1 /\n/");

        Assert.That(ReadAll(deck, Poro), Is.EqualTo(Enumerable.Range(2, 8)));
    }

    [TestCase("up")]
    [TestCase("down")]
    public void TheFirstLayerIsOnTop(string direction)
    {
        using var scratch = new ScratchFolder();
        string runs = string.Join(' ', Enumerable.Range(0, 20).Select(run => $"7*{run}"));
        string file = scratch.Write("a.grdecl", $"SPECGRID\n5 4 7 1 F /\nPORO\n{runs} /");

        AssertEveryBlock(
            Open(file, $"keyword = \"poro\", z_direction = \"{direction}\""),
            new Index3(5, 4, 7),
            n => (direction == "down" ? n : (6 - n / 20) * 20 + n % 20) / 7);
    }

    [Test]
    public void IncludedFilesAreFollowed()
    {
        using var scratch = new ScratchFolder();
        Directory.CreateDirectory(scratch.PathOf("My Props"));
        scratch.Write("My Props/poro.inc", Counting + "INCLUDE\n./twice.inc /");
        scratch.Write("My Props/twice.inc", "MULTIPLY\nPORO 2 /\n/");
        string deck = scratch.Write("CASE.DATA", "DIMENS\n2 2 2 /\nINCLUDE\n'my props\\PORO.INC' /\nADD\nPORO 1 /\n/");

        Assert.That(ReadAll(deck, Poro), Is.EqualTo(new[] { 3, 5, 7, 9, 11, 13, 15, 17 }));
    }

    [TestCase("PORO\n7*1 /", "line 2: PORO ends after 7 values, but the grid has 8 cells")]
    [TestCase("PORO\n999999999999*1 /", "ends after 999,999,999,999 values")]
    [TestCase("PORO\n8*1", "line 2: the file ends within PORO")]
    [TestCase("PORO\n8*1\nNTG\n8*1 /", "line 3: \"NTG\" is not a finite number. If it is a keyword")]
    [TestCase("PORO\n0,1 0,2 0,3 0,4 /", "Write decimals with a point")]
    [TestCase("PORO\n7*1 ,5 /", "Write decimals with a point")]
    [TestCase("PORO\n7*1 NaN /", "\"NaN\" is not a finite number")]
    [TestCase("PORO\n0*1 8*1 /", "is not a repeat")]
    [TestCase("PORO\n7*1 1* /", "no value in the cell (I, J, K) = (2, 2, 2)")]
    [TestCase("COPY\nNTG PORO /\n/", "no value in the cell (I, J, K) = (1, 1, 1)")]
    [TestCase("PERMX\n8*1 /\nNTG\n8*1 /", "no property \"PORO\". Set keyword to \"PERMX\" or \"NTG\"")]
    [TestCase("1 2 3 4 5 6 7 8", "no Eclipse keyword")]
    [TestCase("SPECGRID\n4 2 1 /\n" + Counting, "it has (4, 2, 1) cells")]
    [TestCase("SPECGRID\n2000000000 2 1 /\n" + Counting, "from 1 to 1,000,000")]
    [TestCase(Counting + "MULTIREG\nPORO 2 1 M /\n/", "line 4: MULTIREG may edit PORO")]
    [TestCase(Counting + "COPYREG\nNTG PORO 1 /\n/", "COPYREG may edit PORO")]
    [TestCase(Counting + "OPERATE\nPORO 6* MULTX NTG 2 /\n/", "OPERATE may edit PORO")]
    [TestCase(Counting + "SMOOTH\n'PORO' 2 /\n/", "SMOOTH may edit PORO")]
    [TestCase(Counting + "IMPORT\n'more.bin' /", "IMPORT may edit PORO")]
    [TestCase("NTG\n8*1 /\nADDREG\nNTG 1 1 /\n/\nCOPY\nNTG PORO /\n/", "ADDREG may edit NTG")]
    [TestCase(Counting + "ADD\nPORO 1 1 3 1 1 1 1 /\n/", "leaves the grid")]
    [TestCase(Counting + "ADD\nPORO 1 1 1 1 1 1 1 /\nPORO 1 4* 2 2 /\n/", "can be read in two ways")]
    [TestCase(Counting + "ADD\nNTG 1 /\nMULTIPLY\nPORO 2 /\n/", "line 6: this is not a record of ADD")]
    [TestCase(Counting + "COPY\nNTG A /\nMULTIPLY\nPORO 2 /\n/", "line 6: this is not a record of COPY")]
    [TestCase(Counting + "INCLUDE\n'edits.inc' /", "line 4: INCLUDE: cannot find \"edits.inc\"")]
    [TestCase(Counting + "INCLUDE\n'a.grdecl' /", "includes itself")]
    [TestCase(Counting + "INCLUDE\n'$INC/a.inc' /", "INCLUDE uses $INC, which no PATHS before it defines")]
    [TestCase("PATHS\n'A' 'a' /\n" + Counting, "this is not a record of PATHS")]
    [TestCase("BOX\n1 2 1 2 2 2 /\nPORO\n4*1 /", "no value in the cell (I, J, K) = (1, 1, 1)")]
    [TestCase("MULTX\n8*2 /\nEDIT\nMULTX\n8*3 /\nCOPY\nMULTX PORO /\n/", "multiplier in the EDIT section may edit MULTX")]
    [TestCase(Counting + "SKIP\n", "ends before ENDSKIP")]
    [TestCase("PORO    \0\0\0\bREAL", "Export it as ASCII")]
    public void WhatCannotBeObeyedIsRefused(string deck, string message)
    {
        using var scratch = new ScratchFolder();

        Assert.That(Refusal(scratch.Write("a.grdecl", deck), Poro, "2, 2, 2"), Does.Contain(message));
    }

    [Test]
    public void WithoutADirectionZIsUpAndAWarningSaysSoWhereItMatters()
    {
        using var scratch = new ScratchFolder();
        string file = scratch.Write("a.grdecl", Counting);

        Assert.That(ReadAll(file, "keyword = \"PORO\"", "2, 2, 2"), Is.EqualTo(new[] { 5, 6, 7, 8, 1, 2, 3, 4 }));
        Assert.That(Open(file, "keyword = \"PORO\"", "2, 2, 2").Warnings, Has.One.StartsWith("p.toml:2: field f has no z_dir"));
        Assert.That(Open(file, "keyword = \"PORO\", z_direction = \"up\"", "2, 2, 2").Warnings, Is.Empty);
        Assert.That(Open(file, "keyword = \"PORO\"", "4, 2, 1").Warnings, Is.Empty);
        Assert.That(ReadAll(file, "keyword = \"PORO\"", "4, 2, 1"), Is.EqualTo(Enumerable.Range(1, 8)));
    }
}
