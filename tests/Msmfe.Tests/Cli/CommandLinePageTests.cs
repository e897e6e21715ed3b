using System.Reflection;
using CommandLine;
using Msmfe.Cli;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Cli;

internal sealed class CommandLinePageTests
{
    private static IEnumerable<Type> Verbs => typeof(IVerb).Assembly.GetTypes()
        .Where(type => type.GetCustomAttribute<VerbAttribute>() is { Hidden: false });

    [TestCaseSource(nameof(Verbs))]
    public void TheManualListsEveryOptionOfAVerb(Type verb)
    {
        string[] sections = File.ReadAllText(Checkout.PathOf("docs/command-line.md")).Split("\n## ");
        string Section(string start) => sections.Single(section => section.StartsWith(start, StringComparison.Ordinal));
        string text = Section($"{verb.GetCustomAttribute<VerbAttribute>()!.Name}\n") + Section("Options of every verb");

        IEnumerable<string> missing = verb.GetProperties()
            .Select(property => property.GetCustomAttribute<OptionAttribute>())
            .Where(option => option is { Hidden: false } && !text.Contains($"`--{option.LongName}", StringComparison.Ordinal))
            .Select(option => option!.LongName);
        Assert.That(missing, Is.Empty, "options that docs/command-line.md lacks");
    }
}
