using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Fields;
using Msmfe.Tests.Support;
using static Msmfe.Tests.ProblemFiles.ProblemText;

namespace Msmfe.Tests.ProblemFiles;

/// <summary>Each fault of a problem file gets its line, its cause and its remedy.</summary>
internal sealed class RefusalTests
{
    private const string OnTop = "[[boundary]]\nside = \"z+\"\n";

    // The text follows six good lines that end in a material.
    [TestCase("densty = 1", 7, "unknown key \"densty\" in [[material]]. Did you mean \"density\"?")]
    [TestCase("nu = 0.3", 7, "Did you mean \"poisson\"?")]
    [TestCase("youngs_modulus = 1", 7, "Did you mean \"young\"?")]
    [TestCase("colour = 1", 7, "The keys here are name, where")]
    [TestCase("method = \"msmfe1\"", 7, "It belongs at the top of the file")]
    [TestCase("[[boundaries]]", 7, "Did you mean \"boundary\"?")]
    [TestCase("Young = 1", 7, "\"young\" is already given at p.toml:5")]
    [TestCase("[grid]", 7, "\"grid\" is already given at p.toml:1")]
    [TestCase("mu = 1", 7, "mu cannot stand beside young")]
    [TestCase("void = true", 5, "a void has no young")]
    [TestCase("density = nan", 7, "density must be a finite number")]
    [TestCase("density = 1e999", 7, "")]
    [TestCase("density = [1]", 7, "but is a list of 1")]
    [TestCase("density = 2020-01-01", 7, "is a date")]
    [TestCase("density = \"2 * rho\"", 7, "unknown name 'rho'")]
    [TestCase("[[material]]\nyoung = 1", 8, "young needs poisson")]
    [TestCase("[[material]]\nname = \"a\"", 7, "no elastic constants")]
    [TestCase("[[material]]\nstiffness = [1, 2]", 8, "six rows of six")]
    [TestCase(
        "[[material]]\nstiffness = [\n[1,1,1,1,1,1],\n[2], [3], [4], [5], [6]]", 10, "each row of stiffness must be six values")]
    [TestCase("[load]\ngravity = [0, 0, -9.81]", 4, "no density, which gravity (p.toml:8) needs")]
    [TestCase("[load]\ntemperature = 20", 8, "Add expansion")]
    [TestCase("[[boundary]]\nforce_z = 1", 8, "force = [fx, fy, fz] for a total force")]
    [TestCase("[[boundary]]\ntotal_load = 1", 8, "force = [fx, fy, fz] for a total force")]
    [TestCase("[[boundary]]\ntorque = 1", 8, "the force per area")]
    [TestCase("[load]\nforce = [0, 0, 1]", 8, "body_force is the force per volume")]
    [TestCase("mass = 1", 7, "the mass per volume")]
    [TestCase("[load]\nbody_force = 1", 8, "a list of three values")]
    [TestCase("[[load]]", 7, "load must be a table, written as [load]")]
    [TestCase("[[boundary]]\nroller = true", 7, "has no side")]
    [TestCase("[[boundary]]\nside = \"top\"\nroller = true", 8, "\"all\" or \"surface\", but is \"top\"")]
    [TestCase(OnTop, 7, "sets nothing")]
    [TestCase(OnTop + "roller = true\npressure = 1", 10, "pressure cannot stand beside roller")]
    [TestCase(OnTop + "traction_x = 1\ndisplacement = [0, 0, 0]", 9, "traction_x cannot stand beside displacement")]
    [TestCase(OnTop + "displacement_x = 0\ntraction_x = 1", 10, "cannot both be prescribed")]
    [TestCase(OnTop + "traction = \"exact\"", 9, "Add [exact]")]
    [TestCase(OnTop + "traction = [\"exact\", 0, 0]", 9, "cannot share an entry")]
    [TestCase("[exact]", 7, "has no displacement")]
    [TestCase("[solver]\ntolerance = 1e8", 8, "between 0 and 1")]
    [TestCase("[solver]\nmax_iterations = 2.5", 8, "a whole number")]
    [TestCase("[[probe]]\nname = \"a\"\npoint = [0, 1.01, 0]", 9, "its y is 1.01. Move it to between 0 and 1")]
    [TestCase(
        "[[probe]]\nname = \"a\"\npoint = [0, 0, 0]\n[[probe]]\nname = \"a\"\npoint = [1, 1, 1]",
        11,
        "has this name, at p.toml:8")]
    [TestCase("[constants]\nz = 1", 8, "already has a meaning")]
    [TestCase("[constants]\nmax-load = 1", 8, "Use letters, digits and underscores")]
    [TestCase("[constants]\na = \"x\"", 8, "the constants alone")]
    [TestCase("[constants]\na = \"b\"\nb = 1", 8, "'b'")]
    [TestCase("[constants]\na = 1\n[fields]\na = { file = \"a.npy\" }", 10, "is also a constant")]
    [TestCase("[fields]\na = { file = \"absent.npy\" }", 8, "cannot find \"absent.npy\"")]
    [TestCase("density = 7,85", 7, "Write decimals with a point")]
    [TestCase("[load]\nbody_force = [0, 0, -9,81]", 8, "Write decimals with a point")]
    [TestCase("[load]\nbody_force = [0; 0; -9,81]", 8, "Write decimals with a point")]
    [TestCase("name = “steel”", 7, "curly quotes")]
    [TestCase("density = –1", 7, "typeset dash")]
    [TestCase("name = \"steel", 7, "is not closed")]
    [TestCase("where = x < 0.5", 7, "Put formulas and words in quotes")]
    [TestCase("density = 7850 kg", 7, "without units")]
    [TestCase("```", 7, "Markdown")]
    [TestCase("// steel", 7, "Comments begin with #")]
    [TestCase("[load]\nbody_force = [0, 0, 1", 8, "commas and brackets")]
    [TestCase("\u0001\u0002", 7, "this is not text")]
    public void AFaultAfterAGoodStart(string text, int line, string message) =>
        Assert.That(Refusal(() => Parse(Cuboid + text)), Does.StartWith($"p.toml:{line}: ").And.Contain(message));

    [TestCase("size = 1", 1, "Add cells")]
    [TestCase("cells = 1", 1, "Add size")]
    [TestCase("cells = [1, 0, 1]\nsize = 1", 2, "a whole number from 1 to 1,000,000")]
    [TestCase("cells = 2000000000\nsize = 1", 2, "a whole number from 1 to 1,000,000")]
    [TestCase("cells = 20000\nsize = 1", 2, "the limit is 1,000,000,000,000")]
    [TestCase("cells = 1\nsize = [1, -1, 1]", 3, "size must be positive")]
    [TestCase("cells = 1\nsize = 1\nspacing = 1", 4, "spacing cannot stand beside size")]
    [TestCase("cells = 2\nspacing = 1\ngrading = 2", 3, "spacing cannot stand beside grading")]
    [TestCase("cells = 2\nsize = 1\norigin = 1e20", 1, "cannot tell the nodes along x apart")]
    [TestCase("cells = 2\nspacing = 1e308", 1, "cannot tell the nodes along x apart")]
    [TestCase("cells = 1\nsize = 1\nx = [0, 2, 2]", 4, "must increase, but 2 follows 2")]
    [TestCase("cells = 1\nsize = 1\nx = [0, 1,5, 7]", 4, "may be decimal ones")]
    [TestCase("cells = [4, 4, 4]\nsize = 1\nx = [0, 1, 2]", 2, "contradicts the nodes listed at p.toml:4. Write 2 there")]
    [TestCase("cells = 4\nsize = [1, 1, 1]\nx = [0, 1, 2]", 3, "contradicts the nodes")]
    [TestCase("cells = 1\nsize = 1\nperiodic = true", 4, "\"x\", \"y\" or \"z\"")]
    [TestCase("cells = 1\nsize = 1\nperiodic = \"z\"\n" + OnTop + "roller = true", 6, "z+ is periodic")]
    [TestCase(
        "cells = 1\nsize = 1\nperiodic = [\"x\", \"y\", \"z\"]\n[[boundary]]\nside = \"all\"\npressure = 1", 6, "every side")]
    public void AFaultOfTheGrid(string grid, int line, string message) =>
        Assert.That(Refusal(() => Parse($"[grid]\n{grid}\n{Steel}")), Does.StartWith($"p.toml:{line}: ").And.Contain(message));

    [TestCase("", "p.toml: there is no [grid]")]
    [TestCase(SmallGrid, "p.toml: there is no solid material")]
    [TestCase(SmallGrid + "[[material]]\nvoid = true", "p.toml:4: there is no solid material")]
    [TestCase(
        "method = \"mfe\"\n" + Cuboid,
        "p.toml:1: method must be \"msmfe0\", \"msmfe1\", \"msmfe1-scaled\" or \"trilinear\"")]
    [TestCase("method = \"msmfe1\"\nrotation_coupling = \"exact\"\n" + Cuboid, "p.toml:2: rotation_coupling belongs to msmfe0")]
    public void AFaultOfTheWhole(string text, string message) => Assert.That(Refusal(() => Parse(text)), Does.StartWith(message));

    [TestCase("poisson", "write KEY=VALUE")]
    [TestCase("material.0.poisson=", "write KEY=VALUE")]
    [TestCase("material.0.poison=0.2", "Did you mean \"poisson\"?")]
    [TestCase("material.0.poisson=0,2", "decimal comma")]
    [TestCase("material.2.poisson=0.2", "Places count from 0")]
    [TestCase("material.poisson=0.2", "as in material.0")]
    [TestCase("material.1.poisson=0.2", "poisson needs young")]
    [TestCase("material.0.young.x=1", "is a single value")]
    [TestCase("constants.lenght=2", "Did you mean \"length\"?")]
    [TestCase("load.body_force=[0,0,x]", "in quotes")]
    public void AFaultOfAnOverride(string setting, string message) =>
        Assert.That(
            Refusal(() => Parse(Cuboid + "[constants]\nlength = 1", setting)),
            Does.StartWith($"--set {setting}: ").And.Contain(message));

    [TestCase("a = ", "[")]
    [TestCase("a = ", "{b = ")]
    [TestCase("a", ".b")]
    [TestCase("[a", ".b")]
    public void NestingIsLimited(string start, string step)
    {
        string text = start + string.Concat(Enumerable.Repeat(step, 100_000)) + (start == "[a" ? "]" : " = 1");

        Assert.That(Refusal(() => Parse(text)), Does.Contain("deeper than the limit of 16"));
    }

    [Test]
    public void TheNumberOfValuesIsLimited() =>
        Assert.That(
            Refusal(() => Parse($"a = [{string.Concat(Enumerable.Repeat("1,", 400_000))}]")), Does.Contain("over 100,000"));

    [Test]
    public void ADataFileInPlaceOfTheProblemIsToldSo() =>
        Assert.That(
            Refusal(() => ProblemFile.Load(Path.Combine(FieldText.Samples, "fill.h5"))), Does.Contain("this is not text"));

    [Test]
    public void AHugeFileIsRefusedInLittleMemory()
    {
        using var scratch = new ScratchFolder();
        using (FileStream sparse = File.Create(scratch.PathOf("huge.toml")))
        {
            sparse.SetLength(1L << 28);
        }

        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.That(Refusal(() => ProblemFile.Load(scratch.PathOf("huge.toml"))), Does.Contain("at most 1 MiB"));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(4 << 20));
    }

    [Test]
    public void AMissingFileSuggestsItsNeighbour()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("beam.toml", Cuboid);

        Assert.That(Refusal(() => ProblemFile.Load(scratch.PathOf("baem.toml"))), Does.Contain("Did you mean \"beam.toml\"?"));
        Assert.That(Refusal(() => ProblemFile.Load(scratch.Root)), Does.Contain("this is a folder"));
    }
}
