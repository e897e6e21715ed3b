using System.Text;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ProblemFiles;

/// <summary>Problem files in the code pages of East Asia, which a file does not name.</summary>
internal sealed class LegacyEncodingTests
{
    [TestCase("shift_jis", "鋼")]
    [TestCase("shift_jis", "コンクリート")]
    [TestCase("euc-jp", "鋼")]
    [TestCase("gbk", "鋼材")]
    [TestCase("ks_c_5601-1987", "강철")]
    public void ANameGetsAWarningAndTheProblemIsTheSame(string encoding, string name)
    {
        Problem problem = Load(encoding, $"name = \"{name}\" # 表");

        Assert.That(problem.Warnings.Single(), Does.Contain(":7: this name is not in Unicode").And.Contain("UTF-8"));
        Assert.That(ProblemText.ValueOf(problem.Materials[0].Elasticity!.Constants[0]), Is.EqualTo(210));
    }

    // The second byte of 表 and of 功 is a backslash.
    [TestCase("shift_jis", "name = \"表\"")]
    [TestCase("shift_jis", "name = \"表面\"")]
    [TestCase("big5", "name = \"功\"")]
    [TestCase("iso-2022-jp", "name = \"鋼\"")]
    [TestCase("shift_jis", "[fields]\nf = { file = \"骨.npy\" }")]
    public void WhatIsGarbledPastUseIsToldToSaveAsUtf8(string encoding, string line) => Assert.That(
        ProblemText.Refusal(() => Load(encoding, line)),
        Does.Contain("this line is not in Unicode").And.Contain("Save the file as UTF-8").And.Not.Contain("not text"));

    [Test]
    public void AnotherFaultIsNotBlamedOnAComment() =>
        Assert.That(ProblemText.Refusal(() => Load("shift_jis", "densty = 1 # 密度")), Does.Not.Contain("Unicode"));

    private static Problem Load(string encoding, string line)
    {
        using var scratch = new ScratchFolder();
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(encoding)!.GetBytes(ProblemText.Cuboid + line);
        File.WriteAllBytes(scratch.PathOf("p.toml"), bytes);
        return ProblemFile.Load(scratch.PathOf("p.toml"));
    }
}
