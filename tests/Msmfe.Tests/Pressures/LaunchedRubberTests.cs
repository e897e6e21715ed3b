using System.Text.Json;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Pressures;

internal sealed class LaunchedRubberTests
{
    // The grid is large enough for the pressures' multigrids to spread over both ranks.
    [Test]
    public void TwoRealRanksFindTheErrorsOfOne()
    {
        static double[] Errors(int ranks)
        {
            using var folder = new ScratchFolder();
            string example = Checkout.PathOf("examples/paper-example-3.toml");
            new MsmfeCommand("solve", example, "--refine", "4", "--no-fields", "--output", folder.Root) { Ranks = ranks }
                .Run().Succeeded();
            using var summary = JsonDocument.Parse(File.ReadAllText(folder.PathOf("summary.json")));
            return [.. summary.RootElement.GetProperty("errors").EnumerateObject().Select(error => error.Value.GetDouble())];
        }

        Assert.That(Errors(2), Has.Length.EqualTo(5).And.EqualTo(Errors(1)).Within(0.01).Percent);
    }
}
