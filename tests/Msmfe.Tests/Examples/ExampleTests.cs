using System.Text.Json.Nodes;
using Msmfe.Core.Parallel;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Examples;

/// <summary>Runs every file in examples/, and holds those with a tutorial to its theory.</summary>
internal sealed class ExampleTests
{
    private static readonly Dictionary<string, JsonNode> Summaries = [];

    private static IEnumerable<string> Names =>
        Directory.GetFiles(Checkout.PathOf("examples"), "*.toml").Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    [TestCaseSource(nameof(Names))]
    public void AnExampleConvergesWithoutWarnings(string name)
    {
        JsonNode summary = name switch
        {
            "fibre-composite" => Run("homogenize", name),
            "paper-example-2" => Run("solve", name, "--refine", "2"),
            _ => Run("solve", name),
        };
        Assert.That((int)summary["iterations"]!, Is.Positive);
        Assert.That(summary["warnings"]!.AsArray(), Is.Empty);
    }

    // That file starts a study, with two cells to each half wave.
    [Test]
    public void ThePapersSecondExampleIsRightlyToldThatItsFirstGridIsCoarse()
    {
        JsonNode summary = Run("solve", "paper-example-2");
        Assert.That((double)summary["errors"]!["stress"]!, Is.GreaterThan(0.5));
        Assert.That(
            (string)summary["warnings"]!.AsArray().Single()!,
            Does.Contain("of the strain energy").And.Contain("--refine 2"));
    }

    [Test]
    public void TheCantileverBendsAsBeamTheorySays()
    {
        const double Young = 210e3, Bending = 100 * 1e6 / (3 * Young * 1e4 / 12), Shear = 1.2 * 100 * 100 / (Young / 2.6 * 100);
        Assert.That(Probe(Run("solve", "cantilever"), "tip", "displacement", 2), Is.EqualTo(-Bending - Shear).Within(1).Percent);
    }

    [Test]
    public void TheLatticeSampleIsSofterThanTheEndlessLattice()
    {
        JsonNode sample = Run("solve", "lattice");
        JsonNode cell = Run("homogenize", "lattice", "--set", "grid.cells=[24,24,24]", "--set", "grid.size=[5,5,5]");
        double modulus = -(double)sample["sides"]!["z+"]!["force"]![2]! / (100 * 0.001);
        Assert.That(modulus / (double)cell["engineering_constants"]!["young_z"]!, Is.InRange(0.9, 1));
        Assert.That((string)sample["notes"]![0]!, Does.Contain("free to move along x and y and to turn about z"));
    }

    [Test]
    public void TheFibreCompositeObeysHillsRelations()
    {
        // For two phases in any arrangement, the plane-strain bulk modulus k decides C13 and C33.
        JsonNode summary = Run("homogenize", "fibre-composite");
        double C(int i, int j) => (double)summary["effective_stiffness"]![i]![j]!;
        static (double K, double L, double N) Phase(double young, double poisson)
        {
            double k = young / (2 * (1 + poisson) * (1 - 2 * poisson));
            return (k, 2 * poisson * k, 2 * (1 - poisson) * k);
        }

        var (epoxy, glass) = (Phase(3.5, 0.35), Phase(72, 0.22));
        double share = (double)summary["volume_fractions"]![1]!, slope = (glass.L - epoxy.L) / (glass.K - epoxy.K);
        double loss = (C(0, 0) + C(0, 1)) / 2 - (epoxy.K + share * (glass.K - epoxy.K));
        Assert.That(C(0, 2), Is.EqualTo(epoxy.L + share * (glass.L - epoxy.L) + slope * loss).Within(1e-5));
        Assert.That(C(2, 2), Is.EqualTo(epoxy.N + share * (glass.N - epoxy.N) + slope * slope * loss).Within(1e-5));
    }

    [Test]
    public void TheReservoirConvergesToGeertsmasSubsidence()
    {
        static double Error(params string[] options) =>
            Math.Abs(Probe(Run("solve", "reservoir", options), "centre", "displacement", 2) / Geertsma() - 1);
        Assert.That(Error("--refine", "2"), Is.LessThan(0.002).And.LessThan(Error() / 3));
    }

    [Test]
    public void TheDepletedDeckEndsAtGeertsmasSubsidence()
    {
        JsonNode cases = Run("solve", "depletion")["cases"]!;
        double Height(string name, string probe) => Probe(cases[name]!, probe, "displacement", 2);
        Assert.That(Height("abandoned", "centre"), Is.EqualTo(Geertsma()).Within(1).Percent);
        Assert.That(Height("year 1", "well"), Is.LessThan(Height("year 1", "centre")).And.GreaterThan(Height("year 5", "well")));
    }

    // By Betti's theorem, the clay loses as much volume as it would if the load were spread over all of it.
    [Test]
    public void TheFootingDrainsTheVolumeThatTheoryGivesAndShowsTheMandelCryerEffect()
    {
        JsonNode summary = Run("solve", "footing");
        double[] below = [.. summary["steps"]!.AsArray().Select(step => (double)step!["probes"]!["below"]!["pore_pressure"]!)];

        double drained = (double)summary["fluid"]!["drained"]!;
        Assert.That(drained, Is.EqualTo(400 * 10 / (5000 * 0.8 / (1.2 * 0.6))).Within(0.01).Percent);
        Assert.That(below.Max(), Is.GreaterThan(1.15 * below[0]));
    }

    [Test]
    public void TheBonesFailureLoadDoesNotDependOnHowFarItIsPressed()
    {
        static double Load(params string[] options) => (double)Run("solve", "bone", options)["failure"]!["load"]!;
        Assert.That(Load("--set", "boundary.1.displacement.2=-0.007"), Is.EqualTo(Load()).Within(1e-4).Percent);
    }

    // Every cubic crystal swells alike under a pressure, however it is turned.
    [Test]
    public void ThePolycrystalHasItsCrystalsBulkModulusAndIsPulledByItsOwnYoungsModulus()
    {
        JsonNode constants = Run("homogenize", "polycrystal")["engineering_constants"]!;
        double pulled = (double)Run("solve", "polycrystal")["mean_stress"]![0]! / 0.001;
        Assert.That((double)constants["bulk"]!, Is.EqualTo((168.4e3 + 2 * 121.4e3) / 3).Within(1e-5).Percent);
        Assert.That(pulled, Is.EqualTo((double)constants["young_x"]!).Within(1e-4).Percent);
    }

    [Test]
    public void TheRubberBlockIsAsStiffAsAThinBondedPad()
    {
        // The mean of the pressure that solves ∇²p − 12 G p / K t² = −12 G ε / t² on the square, and the plain 3 G ε beside it.
        double pressure = Enumerable.Range(0, 50).Select(n => (2 * n + 1) * Math.PI).Sum(wave =>
        {
            double decay = Math.Sqrt(wave * wave / 1e4 + 12 / (2000 * 100.0));
            return 8 * 12 * 0.01 / 100 / (wave * wave * decay * decay) * (1 - Math.Tanh(50 * decay) / (50 * decay));
        });
        double force = -(double)Run("solve", "rubber-block")["sides"]!["z+"]!["force"]![2]!;
        Assert.That(force / (50 * 50), Is.EqualTo(pressure + 0.03).Within(3).Percent);
    }

    // Geertsma's nuclei of strain sum, in each layer, to the solid angle under which the layer is seen.
    private static double Geertsma()
    {
        const double Poisson = 0.25, Compaction = (1 + Poisson) * (1 - 2 * Poisson) / (5e9 * (1 - Poisson));
        static double SolidAngle(double depth) => 4 * Math.Atan(1e6 / (depth * Math.Sqrt(2e6 + depth * depth)));
        return (1 - Poisson) / Math.PI * Compaction * -10e6 * Enumerable.Range(950, 100).Sum(depth => SolidAngle(depth + 0.5));
    }

    private static double Probe(JsonNode summary, string name, string quantity, int component) =>
        (double)summary["probes"]![name]![quantity]![component]!;

    private static JsonNode Run(string verb, string name, params string[] options)
    {
        string[] command = [verb, Checkout.PathOf($"examples/{name}.toml"), "--no-fields", .. options];
        if (!Summaries.TryGetValue(string.Join(' ', command), out JsonNode? summary))
        {
            using var scratch = new ScratchFolder();
            MsmfeCommand.RunInProcess([.. command, "--output", scratch.Root]).Succeeded();
            summary = Summaries[string.Join(' ', command)] = JsonNode.Parse(File.ReadAllText(scratch.PathOf("summary.json")))!;
        }

        return summary;
    }
}
