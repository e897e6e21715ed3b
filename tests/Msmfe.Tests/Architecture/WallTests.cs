using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;
using Msmfe.Library;
using Msmfe.Roofline;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Architecture;

/// <summary>The rules of docs/architecture.md on which code may use which.</summary>
internal sealed partial class WallTests
{
    // A folder may use only those before it. A new folder must be given its place here.
    private static readonly string[] Flow =
    [
        .. Folders("Core", "Simd", "Faults", "Profiling", "Memory", "Parallel", "Mesh", "Connectivity", "Formulas", "Runs"),
        .. Folders("Core", "Algebra", "Solvers", "Multigrid"),
        .. Folders("Elasticity", "Problems", "Findings", "Model", "Results", "Supports", "Advice", "Discretizations"),
        .. Folders("Elasticity", "RigidBodies"),
        .. Folders("Elasticity.Mixed", "Elimination", "Operators", "Stencils", "Preconditioning", "Pressures", "Recovery"),
        .. Folders("Elasticity.Mixed", "Fluids", "Biot", ""),
        .. Folders("Elasticity", "Trilinear", "Trilinear.Recovery", "Brackets", "", "Homogenization", "Verification"),
        .. Folders("Flow", "Findings", "Diffusion", "Homogenization", "Coupling", "Steps", ""),
        "Msmfe.Mpi",
        .. Folders("IO", "Text", "Wording", "Fields.Arrays", "Fields.Numpy", "Fields.Tiff", "Fields.Hdf5", "Fields.Eclipse"),
        .. Folders("IO", "Fields.Images", "Fields.Tables"),
        .. Folders("IO", "Fields", "ProblemFiles", "ResultFiles", "Plots", "Reports", "Checkpoints"),
        "Msmfe.Roofline",
        "Msmfe.Library",
        .. Folders("Cli", "", "Display", "Runs", "Studies", "Scaling", "Verbs"),
    ];

    private static readonly string[] Kernels =
    [
        .. Folders("Core", "Simd", "Memory", "Algebra", "Multigrid"),
        .. Folders("Elasticity", "Mixed", "RigidBodies", "Trilinear"),
        .. Folders("Flow", "Diffusion", "Coupling"),
    ];

    private static Use[] Uses => Dependencies.OfProduct;

    [Test]
    public void NoFoldersFormACycle() => AssertNone(Dependencies.OnCycles(Uses));

    [Test]
    public void NoArrowGoesAgainstTheFlow()
    {
        AssertNone(Uses.Where(GoesAgainstTheFlow));
        Assert.That(Uses.SelectMany(use => new[] { use.FromFolder, use.ToFolder }).Distinct(), Is.EquivalentTo(Flow));
    }

    [Test]
    public void NoVerbReachesIntoTheKernels() => AssertNone(Uses.Where(ReachesIntoTheKernels));

    [Test]
    public void EachRuleCatchesAUseThatBreaksIt()
    {
        Use real = Uses.First(use => use.From == typeof(Body).FullName && use.To == typeof(CellNumbering).FullName);
        var reversed = new Use(real.ToFolder, real.To, real.FromFolder, real.From);
        Use ofKernel = Uses.First(use => use.From == typeof(RooflineTable).FullName && use.To == typeof(VertexBatch).FullName);
        Assert.That(Dependencies.OnCycles([.. Uses, reversed]), Does.Contain(reversed));
        Assert.That(GoesAgainstTheFlow(reversed));
        Assert.That(ReachesIntoTheKernels(ofKernel with { FromFolder = "Msmfe.Cli.Verbs" }));
    }

    [Test]
    public void AProjectOpensItselfOnlyToThoseThatStandOnIt()
    {
        foreach (Assembly project in Dependencies.Projects)
        {
            string name = project.GetName().Name!;
            IEnumerable<string?> users = Dependencies.Projects
                .Where(other => other.GetReferencedAssemblies().Any(reference => reference.Name == name))
                .Select(other => other.GetName().Name);
            IEnumerable<string> friends =
                project.GetCustomAttributes<InternalsVisibleToAttribute>().Select(attribute => attribute.AssemblyName);
            Assert.That(friends, Is.EquivalentTo(users.Append("Msmfe.Tests")), name);
        }
    }

    [Test]
    public void OnlyTheLibraryHasPublicTypes() => Assert.That(
        Dependencies.Projects.Where(project => project.ExportedTypes.Any()), Is.EqualTo([typeof(ElasticProblem).Assembly]));

    [Test]
    public void TheCoreNamesNothingElastic() => AssertNone(LinesThatMatch("src/Msmfe.Core", ElasticWord()));

    [Test]
    public void OnlyTheTraitsAskWhichMethodItIs() => AssertNone(
        LinesThatMatch("src", TestOfTheMethod()).Where(line => !line.StartsWith("MethodTraits.cs", StringComparison.Ordinal)));

    private static void AssertNone<T>(IEnumerable<T> found) => Assert.That(found.Count(), Is.Zero, string.Join('\n', found));

    private static IEnumerable<string> Folders(string parent, params string[] names) =>
        names.Select(name => $"Msmfe.{parent}.{name}".TrimEnd('.'));

    private static bool GoesAgainstTheFlow(Use use) => Array.IndexOf(Flow, use.ToFolder) > Array.IndexOf(Flow, use.FromFolder);

    private static bool ReachesIntoTheKernels(Use use) =>
        use.FromFolder.Split('.')[1] is "Cli" or "Library" or "IO"
        && Array.Exists(Kernels, kernels => use.ToFolder.StartsWith(kernels, StringComparison.Ordinal));

    private static IEnumerable<string> LinesThatMatch(string folder, Regex pattern) =>
        Directory.EnumerateFiles(Checkout.PathOf(folder), "*.cs", SearchOption.AllDirectories).SelectMany(file => File
            .ReadLines(file).Where(line => pattern.IsMatch(line)).Select(line => $"{Path.GetFileName(file)}: {line}"));

    [GeneratedRegex(
        @"elastic|stress|(?<!con)strain|stiff|displacement|forces?|traction|shear|modul[iu]|poisson|spring|rigid|rotation"
        + "|bending|complian|(?<!Memory)pressure|material|msmfe-?[01]",
        RegexOptions.IgnoreCase)]
    private static partial Regex ElasticWord();

    [GeneratedRegex(@"(==|!=|is|not|case|or|:) (Method\.Msmfe|RotationCoupling\.)|UnknownsPerCell [=!]=")]
    private static partial Regex TestOfTheMethod();
}
