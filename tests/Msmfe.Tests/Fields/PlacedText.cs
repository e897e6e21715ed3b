using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Fields;

/// <summary>Reads fields whose files supply the grid.</summary>
internal static class PlacedText
{
    public static string Samples { get; } = Path.Combine(FieldText.Samples, "placed");

    /// <param name="options">More keys of the field f.</param>
    /// <param name="more">Further fields, or other tables.</param>
    public static Problem Open(string file, string options = "", string more = "") => ProblemFile.Parse(
        $"[fields]\nf = {{ file = '{file}'{(options.Length > 0 ? ", " + options : "")} }}\n{more}\n"
        + $"{ProblemText.Steel}density = \"f\"",
        "p.toml",
        Samples);

    public static string Refusal(string file, string options = "", string more = "") =>
        ProblemText.Refusal(() => Values(Open(file, options, more)));

    /// <summary>The first field, of which each rank reads a slab across x.</summary>
    public static double[] Values(Problem problem, int ranks = 1)
    {
        CellBox whole = problem.Grid.Box;
        CellBox Slab(int rank) => new(
            new Index3(whole.End.X * rank / ranks, 0, 0), whole.End with { X = whole.End.X * (rank + 1) / ranks });
        double[][] slabs = ranks == 1
            ? [problem.Fields[0].Read(whole)]
            : ThreadRanks.Run(ranks, world => problem.Fields[0].Read(Slab(world.Rank)));
        double[] values = new double[whole.Count];
        for (int rank = 0; rank < ranks; rank++)
        {
            foreach ((Index3 cell, double value) in Slab(rank).Cells().Zip(slabs[rank]))
            {
                values[whole.Offset(cell)] = value;
            }
        }

        return values;
    }

    /// <summary>The low and high end of x, then of y, then of z.</summary>
    public static double[] Ends(Problem problem) =>
        [.. Enumerable.Range(0, 3).SelectMany(axis => new[] { problem.Grid[axis].Nodes[0], problem.Grid[axis].Nodes[^1] })];
}
