using Msmfe.Core.Faults;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class InitVerbTests
{
    // init adds the extension to a bare name, so users go on to leave it out.
    [TestCase("beam", "Did you mean \"beam.toml\"?")]
    [TestCase("unrelated", "Check the name.")]
    public void AProblemThatIsNotFoundGetsAHint(string name, string hint)
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("init", scratch.PathOf("beam")).Succeeded();

        Assert.That(MsmfeCommand.RunInProcess("check", scratch.PathOf(name)).Error, Does.Contain(hint));
    }

    [TestCase("", "problem.toml")]
    [TestCase("bar", "bar.toml")]
    [TestCase("new folder/bar.toml", "new folder/bar.toml")]
    public void InitWritesAProblemAndTheSchemaThatItNames(string argument, string file)
    {
        using var scratch = new ScratchFolder();
        MsmfeCommand.RunInProcess("init", scratch.PathOf(argument)).Succeeded();
        string path = scratch.PathOf(file), schema = File.ReadLines(path).First()["#:schema ".Length..];

        Assert.That(MsmfeCommand.RunInProcess("check", path).Succeeded().Error, Does.Not.Contain("warning"));
        Assert.That(File.ReadAllText(Path.Combine(Path.GetDirectoryName(path)!, schema)), Does.Contain("\"rotation_coupling\""));
    }

    [Test]
    public void InitOverwritesNothing()
    {
        using var scratch = new ScratchFolder();
        string problem = scratch.Write("problem.toml", "mine"), schema = scratch.Write("msmfe.schema.json", "mine too");

        Assert.That(
            MsmfeCommand.RunInProcess("init", problem).FailedWith(FailureKind.BadInput), Does.Contain("overwrites nothing"));
        MsmfeCommand.RunInProcess("init", scratch.PathOf("other.toml")).Succeeded();
        Assert.That((File.ReadAllText(problem), File.ReadAllText(schema)), Is.EqualTo(("mine", "mine too")));
    }

    [Test]
    public void AFolderThatCannotBeMadeIsOneMessage()
    {
        using var scratch = new ScratchFolder();
        string path = Path.Combine(scratch.Write("file", ""), "p.toml");

        Assert.That(MsmfeCommand.RunInProcess("init", path).FailedWith(FailureKind.Environment), Does.Contain("cannot write"));
    }

    [Test]
    public void TheStartersCommentedLinesWorkToo()
    {
        using var scratch = new ScratchFolder();
        string starter = File.ReadAllText(Checkout.PathOf("src/Msmfe.Cli/Starter/problem.toml"));
        File.WriteAllBytes(scratch.PathOf("scan.raw"), new byte[40 * 8 * 8]);
        string text = starter[starter.IndexOf("method", StringComparison.Ordinal)..].Replace("\n# ", "\n");
        Problem problem = ProblemFile.Parse(text, "problem.toml", scratch.Root, ["fields.scan={file='scan.raw', type='uint8'}"]);

        Assert.That((problem.Materials.Count, problem.Fields.Count, problem.Load.Gravity?.Count), Is.EqualTo((2, 1, 3)));
    }
}
