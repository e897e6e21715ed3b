using System.Globalization;
using Msmfe.Cli;
using Msmfe.Cli.Studies;
using Msmfe.Cli.Verbs;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class VerifyVerbTests
{
    [Test]
    public void AllOfThePapersErrorsAreReproduced([Values(1, 4)] int ranks)
    {
        using var scratch = new ScratchFolder();
        string[] words = ["verify", "--csv", scratch.PathOf("tables.csv")];
        CommandResult result =
            (ranks == 1 ? MsmfeCommand.RunInProcess(words) : new MsmfeCommand(words) { Ranks = ranks }.Run()).Succeeded();
        Assert.That(result.Out, Does.Contain("165 of 165 errors match").And.Contain("*7.418e-03").And.Contain("*2.697e-03"));

        // The file is judged here once more, without the verb's own comparison.
        string[][] computed = [.. File.ReadLines(words[2]).Select(line => line.Split(','))];
        string[][] printed =
            [.. File.ReadLines(Checkout.PathOf("src/Msmfe.Cli/Studies/paper-tables.csv")).Select(line => line.Split(','))];
        Assert.That(computed[0], Is.EqualTo(printed[0]));
        Assert.That(computed.Select(row => row[..5]), Is.EqualTo(printed.Select(row => row[..5])));
        IEnumerable<string> differing = computed.Skip(1).SelectMany(row => row[5..])
            .Zip(printed.Skip(1).SelectMany(row => row[5..]))
            .Where(pair => Math.Abs(Number(pair.First) - Number(pair.Second)) > Number("0.001" + pair.Second[5..]))
            .Select(pair => pair.Second);
        Assert.That(differing, Is.EqualTo(new[] { "7.418e-03", "2.697e-03" }));
    }

    [Test]
    public void AMismatchFailsTheCheckWithBothValues()
    {
        PaperRow row = PaperRow.All[0];
        using var output = new StringWriter();
        var session = new Session(SingleRank.Instance, output, TextWriter.Null);
        MsmfeException fault = Assert.Throws<MsmfeException>(
            () => new VerifyVerb().Verify(session, [row with { Printed = [4.399e-1, .. row.Printed.Skip(1)] }]))!;
        Assert.That(fault.Kind, Is.EqualTo(FailureKind.CheckFailed));
        Assert.That(fault.Message, Does.Contain("Table 1, h = 1/2, stress: computed 4.397e-01, printed 4.399e-01"));
        Assert.That(output.ToString(), Does.Contain("!4.399e-01").And.Contain("4 of 5"));
    }

    [Test]
    public void RefusesATableThatThePaperLacks() =>
        Assert.That(MsmfeCommand.RunInProcess("verify", "--table", "9").FailedWith(FailureKind.BadInput), Does.Contain("1 to 8"));

    [Test]
    public void DoesNotOverwriteAnotherFile()
    {
        using var scratch = new ScratchFolder();
        string notes = scratch.Write("notes.csv", "mine");
        MsmfeCommand.RunInProcess("verify", "--csv", notes).FailedWith(FailureKind.BadInput);
        MsmfeCommand.RunInProcess("verify", "--csv", Path.Combine(notes, "below.csv")).FailedWith(FailureKind.Environment);
        Assert.That(File.ReadAllText(notes), Is.EqualTo("mine"));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
