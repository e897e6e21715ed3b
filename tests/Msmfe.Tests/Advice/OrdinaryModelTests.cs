using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Advice;

/// <summary>Sound models get no warning before their solve.</summary>
internal sealed class OrdinaryModelTests
{
    private const string Squeezed =
        "boundary = [{ side = 'z-', displacement = [0, 0, 0] }, { side = 'z+', displacement = [0, 0, -0.07] }]\n";

    public static IEnumerable<string> Files => ((string[])["examples", "tests/reference"])
        .SelectMany(folder => Directory.GetFiles(Checkout.PathOf(folder), "*.toml"))
        .Select(path => Path.GetRelativePath(Checkout.Root, path))
        .Where(path => !path.Contains("scaled")).Order();

    [TestCaseSource(nameof(Files))]
    public void AShippedProblemIsQuiet(string path) =>
        Assert.That(Said.Of(ProblemFile.Load(Checkout.PathOf(path), [])), Is.Empty);

    [TestCase("reservoir")]
    [TestCase("rubber-block")]
    [TestCase("cantilever")]
    public void AnExampleIsQuietWithMsmfe1Too(string name) =>
        Assert.That(Said.Of(ProblemFile.Load(Checkout.PathOf($"examples/{name}.toml"), ["method=msmfe1"])), Is.Empty);

    [Test]
    public void AFinIsNotATip() => Assert.That(Said.Of(Said.Fault("fin")), Is.Empty);

    [TestCase("trab1240", "labels")]
    [TestCase("tibia", "labels_zyx")]
    public void ABoneIsToldOnlyOfItsSpecks(string name, string dataset) => Assert.That(
        Said.Of(Squeezed + $$"""
            grid.spacing = [0.0607, 0.0607, 0.0607]
            fields.labels = { file = '{{Checkout.SharedData($"bone/{name}_labels.npz")}}', dataset = '{{dataset}}' }
            material = [{ young = 10000, poisson = 0.3 }, { where = 'labels == 0', void = true }]
            """),
        Is.All.StartsWith("left out"));
}
