using CommandLine;
using Msmfe.Cli;
using Msmfe.Core.Faults;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class VerbParserTests
{
    [TestCase("try p.toml --set a=1 --set b=-2,3 --ranks 1,2 --shift -1.5 --quiet")]
    [TestCase("try --set a=1 --set b=-2,3 p.toml --quiet --ranks 1 --ranks 2 --shift=-1.5")]
    [TestCase("TRY --ranks 1,2 --set=a=1 --Shift -1.5 --quiet p.toml --set b=-2,3")]
    public void OptionsMayStandAnywhere(string line)
    {
        var verb = (TryVerb)Parse(line);
        Assert.That((verb.Path, verb.Shift, verb.Quiet), Is.EqualTo(("p.toml", -1.5, true)));
        Assert.That(verb.Set, Is.EqualTo(new[] { "a=1", "b=-2,3" }));
        Assert.That(verb.Ranks, Is.EqualTo(new[] { 1, 2 }));
    }

    [TestCase("", "name a verb: try")]
    [TestCase("tyr p.toml", "'tyr' is not a verb")]
    [TestCase("p.toml", "`msmfe solve p.toml`")]
    [TestCase("-n 2 try p.toml", "goes to the launcher")]
    [TestCase("try p.toml -np 2", "goes to the launcher")]
    [TestCase("try", "msmfe try PROBLEM.toml")]
    [TestCase("try p.toml q.toml", "'q.toml' is one argument too many")]
    [TestCase("try p.toml --set a=1 b=2", "'b=2' is one argument too many")]
    [TestCase("try p.toml --quite", "no option --quite. It has --quiet, --ranks")]
    [TestCase("try p.toml --quiet=no", "--quiet takes no value")]
    [TestCase("try p.toml --shift", "--shift needs a value")]
    [TestCase("try p.toml --shift --quiet", "--shift needs a value")]
    [TestCase("try p.toml --shift 1,5", "--shift takes a number")]
    [TestCase("try p.toml --ranks 1,two", "--ranks takes whole numbers")]
    [TestCase("try p.toml --shift 1 --shift 2", "--shift is given more than once")]
    public void ABadCommandLineIsBadInput(string line, string cause)
    {
        MsmfeException failure = Assert.Throws<MsmfeException>(() => Parse(line))!;
        Assert.That((failure.Kind, failure.OnAllRanks), Is.EqualTo((FailureKind.BadInput, true)));
        Assert.That(failure.Message, Does.Contain(cause));
    }

    [TestCase("solve")]
    [TestCase("scale")]
    public void HelpListsTheVerbsAndTheirOptions(string verb)
    {
        Assert.That(MsmfeCommand.RunInProcess("--help").Succeeded().Out, Does.Contain($"  {verb} "));
        Assert.That(
            MsmfeCommand.RunInProcess(verb, "--help").Succeeded().Out,
            Does.Contain($"msmfe {verb} PROBLEM.toml").And.Contain("--refine").And.Not.Contain("(pos."));
    }

    private static IVerb Parse(string line) =>
        VerbParser.Parse(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), [typeof(TryVerb)]);

    [Verb("try")]
    private sealed class TryVerb : IVerb
    {
        [Value(0, MetaName = "PROBLEM.toml", Required = true)]
        public string Path { get; set; } = "";

        [Option("set")]
        public IEnumerable<string> Set { get; set; } = [];

        [Option("ranks", Separator = ',')]
        public IEnumerable<int> Ranks { get; set; } = [];

        [Option("shift")]
        public double Shift { get; set; }

        [Option("quiet")]
        public bool Quiet { get; set; }

        public int Run(Session session) => 0;
    }
}
