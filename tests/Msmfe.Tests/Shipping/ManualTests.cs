using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Shipping;

/// <summary>
/// Runs each page's snippets in their order. Blocks marked sh or python run as written. A toml block with a [grid] and a
/// material must pass `check`, and any other may have only known keys. Blocks marked text are not run.
/// </summary>
internal sealed class ManualTests
{
    // The page on packages needs a clone of its own, which PackageTests gives it.
    private static IEnumerable<string> PagesToRun => ManualPage.All.Where(page => page != PackageTests.Page);

    [TestCaseSource(nameof(PagesToRun))]
    public void SnippetsWorkAsWritten(string page)
    {
        using var scratch = new ScratchFolder();
        Dictionary<string, string?> environment = ManualPage.ReadersEnvironment(scratch);
        string root = MirrorCheckout(scratch);
        foreach (Snippet snippet in ManualPage.Snippets(page))
        {
            switch (snippet.Language)
            {
                case "sh" or "python":
                    ManualPage.Run(snippet with { Text = WithoutTheTestCommands(snippet.Text) }, root, environment);
                    break;
                case "toml":
                    CheckToml(snippet, root);
                    break;
                default:
                    Assert.That(snippet.Language, Is.EqualTo("text"), $"{snippet.Place}: no test runs this kind of block.");
                    break;
            }
        }
    }

    [TestCaseSource(typeof(ManualPage), nameof(ManualPage.All))]
    public void LinksLeadToFiles(string page) => Assert.That(
        ManualPage.Links(page).Where(link => !Path.Exists(Path.Combine(Path.GetDirectoryName(Checkout.PathOf(page))!, link))),
        Is.Empty);

    /// <summary>
    /// A folder that looks like the checkout's root, so that what the snippets write stays out of the real one.
    /// </summary>
    private static string MirrorCheckout(ScratchFolder scratch)
    {
        string root = Directory.CreateDirectory(scratch.PathOf("msmfe")).FullName;
        string[] names = ["benchmarks", "cluster", "docs", "examples", "scripts", "src", "tests", "hostfile.example"];
        foreach (string name in names)
        {
            File.CreateSymbolicLink(Path.Combine(root, name), Checkout.PathOf(name));
        }

        return root;
    }

    // They are what is running now.
    private static string WithoutTheTestCommands(string script) =>
        string.Join('\n', script.Split('\n').Where(line => line.Split(' ')[0] is not ("scripts/test" or ".ci/run")));

    private static void CheckToml(Snippet snippet, string root)
    {
        Table top = new Entry(snippet.Place, "", TomlTree.ReadFile(snippet.Text, snippet.Place)).Table(Keys.Top);
        if (top["grid"] is not null && top["material"] is not null)
        {
            string file = Path.Combine(root, "snippet.toml");
            File.WriteAllText(file, snippet.Text);
            CommandResult result = MsmfeCommand.RunInProcess("check", file);
            Assert.That(result.ExitCode, Is.Zero, $"{snippet.Place}: {result}");
            return;
        }

        (string Name, Keys Keys)[] sections =
        [
            ("grid", Keys.Grid), ("material", Keys.Material), ("boundary", Keys.Boundary), ("load", Keys.Load),
            ("solver", Keys.Solver), ("probe", Keys.Probe), ("exact", Keys.Exact),
        ];
        foreach ((string name, Keys keys) in sections)
        {
            top[name]?.OneOrMany.ToList().ForEach(entry => entry.Table(keys));
        }

        top["fields"]?.Table().Entries.ToList().ForEach(entry => entry.Table(Keys.Field));
    }
}
