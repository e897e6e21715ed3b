using System.Text.Json.Nodes;

namespace Msmfe.Tests.Support;

/// <summary>Runs the independent readers, VTK and SciPy, which scripts/test installs for the system's Python.</summary>
internal static class PythonScript
{
    /// <summary>Returns the JSON that a script in tests/readers prints. A reader's complaint fails the test.</summary>
    public static JsonNode Run(string name, params string[] arguments)
    {
        CommandResult result =
            RunningCommand.Run(["/usr/bin/python3", Checkout.PathOf($"tests/readers/{name}"), .. arguments]).Succeeded();
        Assert.That(result.Error, Is.Empty);
        return JsonNode.Parse(result.Out)!;
    }
}
