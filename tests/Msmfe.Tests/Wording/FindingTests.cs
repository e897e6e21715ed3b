using System.Globalization;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Library;
using Msmfe.Mpi;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Wording;

internal sealed class FindingTests
{
    [TestCaseSource(typeof(SampleFindings), nameof(SampleFindings.Types))]
    public void BothFrontEndsWordIt(Type type)
    {
        foreach (Finding finding in SampleFindings.Of(type))
        {
            // A record that was printed in place of its values would show its braces.
            Assert.That(
                new[] { finding.InWords(), LibraryWording.Instance.Say(finding) },
                Has.All.StartWith($"{finding.Origin}: ").And.All.Length.GreaterThan(finding.Origin.Length + 10)
                    .And.None.Contains("{"));
        }
    }

    [TestCaseSource(typeof(SampleFindings), nameof(SampleFindings.Types))]
    public void TheLibraryNamesNoFlagAndNoVerb(Type type) =>
        Assert.That(SampleFindings.Of(type).Select(LibraryWording.Instance.Say), Has.None.Match(@"--|\bmsmfe [a-z]"));

    [TestCaseSource(typeof(SampleFindings), nameof(SampleFindings.Types))]
    public void ItCrossesRanksIntact(Type type)
    {
        Finding[] sent = SampleFindings.Of(type)[..10];
        Finding[][] received = ThreadRanks.Run(
            2, world => Array.ConvertAll(sent, finding => world.BroadcastFinding(world.Rank == 1 ? finding : null, 1)));
        Assert.That(received[0].Select(Worded.InWords), Is.EqualTo(sent.Select(Worded.InWords)));
        Assert.That(received[0].Select(FindingJson.Write), Is.EqualTo(sent.Select(FindingJson.Write)));
    }

    [Test]
    public void AFailureOnOneRankKeepsItsKindAndEveryBit([Values(0.1 + 0.2, double.NaN, double.NegativeInfinity)] double value)
    {
        var finding = new NegativeDensity(value) { Origin = "a.toml:3" };
        MsmfeException[] failures = ThreadRanks.Run(3, world => Assert.Throws<MsmfeException>(
            () => world.Together(() => world.Rank == 2 ? throw new MsmfeException(FailureKind.Environment, finding) : 0))!);
        Assert.That(failures.Select(failure => failure.Finding), Is.All.EqualTo(finding));
        Assert.That(failures.Select(failure => failure.Kind), Is.All.EqualTo(FailureKind.Environment));
    }

    [Test]
    public void OneRankSerializesNothing()
    {
        var finding = new EveryCellVoid();
        Assert.That(SingleRank.Instance.BroadcastFinding(finding, 0), Is.SameAs(finding));
    }

    [Test]
    public void TheCallersCultureIsNeitherUsedNorChanged()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        try
        {
            Assert.That(LibraryWording.Instance.Say(new PoissonOutOfRange(0.6)), Does.StartWith("poisson is 0.6,"));
            Assert.That(CultureInfo.CurrentCulture, Is.SameAs(commas));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Test]
    public void AFullDiskIsWordedByTheFrontEnd()
    {
        var full = new IOException("no space", hresult: 28);
        Assert.That(Outcome.Of(full, Worded.InWords).Message, Does.Contain("disk is full").And.Contain("--output"));
        Assert.That(Outcome.Of(full, LibraryWording.Instance.Say).Message, Does.Contain("disk is full").And.Not.Contain("--"));
    }
}
