using System.Text.Json.Nodes;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

/// <summary>The problems in tests/faults whose files say more than was heeded, solved as a user would.</summary>
internal sealed class FaultyInputTests
{
    [TestCase("deck-geometry.toml", "DZ of the cell (I, J, K) = (1, 1, 1) is 10, not 50", "grid.z=[0, 90, 100]", -19)]
    [TestCase("calibrated-tiff.toml", "calibration, -32768 + 1 * value, is not applied", "fields.hu.calibrate=true", -0.2002)]
    public void TheWarningLeadsToTheRightValue(string name, string warning, string setting, double top)
    {
        using var scratch = new ScratchFolder();
        string[] solve = ["solve", Checkout.PathOf($"tests/faults/{name}"), "--output", scratch.PathOf("out")];
        JsonNode Summary(params string[] more)
        {
            MsmfeCommand.RunInProcess([.. solve, .. more]).Succeeded();
            return JsonNode.Parse(File.ReadAllText(scratch.PathOf("out/summary.json")))!;
        }

        Assert.That(Summary()["warnings"]!.AsArray().Select(text => (string?)text), Has.One.Contains(warning));

        JsonNode corrected = Summary("--set", setting);
        Assert.That(corrected["warnings"]!.AsArray(), Is.Empty);
        Assert.That((double)corrected["sides"]!["z+"]!["mean_displacement"]![2]!, Is.EqualTo(top).Within(1e-4).Percent);
    }
}
