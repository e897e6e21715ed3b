using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Msmfe.Cli;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity;
using Msmfe.Flow.Steps;
using Msmfe.IO.ProblemFiles;
using Msmfe.Library;
using Msmfe.Mpi;
using Msmfe.Roofline;

namespace Msmfe.Tests.Architecture;

/// <summary>One type's use of another, as the compiled code has it.</summary>
internal sealed record Use(string FromFolder, string From, string ToFolder, string To)
{
    public override string ToString() => $"{From} uses {To}";
}

/// <summary>Which of our types use which others. A folder is a namespace.</summary>
internal static class Dependencies
{
    public static System.Reflection.Assembly[] Projects { get; } =
    [
        typeof(Arena).Assembly, typeof(Simulation).Assembly, typeof(StepResult).Assembly, typeof(Job).Assembly,
        typeof(ProblemFile).Assembly, typeof(RooflineTable).Assembly, typeof(ElasticProblem).Assembly, typeof(Session).Assembly,
    ];

    /// <summary>Those that cross from one folder of the product to another.</summary>
    public static Use[] OfProduct { get; } = Between(new ArchLoader().LoadAssemblies(Projects).Build());

    public static Use[] Between(ArchUnitNET.Domain.Architecture code) =>
    [
        .. code.Types
            .SelectMany(type => UsedBy(type).Select(
                used => new Use(type.Namespace.FullName, type.FullName, used.Namespace?.FullName ?? "", used.FullName)))
            .Where(use => IsOurs(use.FromFolder) && IsOurs(use.ToFolder) && use.FromFolder != use.ToFolder)
            .Distinct(),
    ];

    /// <summary>The uses that lie on a cycle between folders.</summary>
    public static Use[] OnCycles(Use[] uses)
    {
        ILookup<string, string> next = uses.Select(use => (use.FromFolder, use.ToFolder)).Distinct()
            .ToLookup(arrow => arrow.FromFolder, arrow => arrow.ToFolder);
        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && next[from].Any(folder => Reaches(folder, to, seen)));
        return Array.FindAll(uses, use => Reaches(use.ToFolder, use.FromFolder, []));
    }

    // The loader takes a type parameter for a type of whichever method had one of that name first.
    private static IEnumerable<IType> UsedBy(IType type) => type.Dependencies
        .SelectMany(dependency => Within(dependency.TargetGenericArguments).Append(dependency.Target))
        .Where(used => !used.IsGenericParameter);

    private static IEnumerable<IType> Within(IEnumerable<GenericArgument> arguments) =>
        arguments.SelectMany(argument => Within(argument.GenericArguments).Append(argument.Type));

    private static bool IsOurs(string folder) => folder.StartsWith("Msmfe.", StringComparison.Ordinal);
}
