using System.Numerics;
using System.Runtime.Intrinsics.X86;
using CommandLine;
using Msmfe.Cli.Roofline;
using Msmfe.Elimination;
using Msmfe.IO.ProblemFiles;
using Msmfe.IO.Reports;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Problems;
using Msmfe.Runtime;
using Msmfe.Simd;
using Msmfe.Stencils;

namespace Msmfe.Cli.Verbs;

[Verb("roofline", Hidden = true, HelpText = "Place the operator on this core's roofline. For scripts/benchmark.")]
internal sealed unsafe class RooflineVerb : IVerb
{
    private const int Rounds = 20;

    private static readonly string[] Methods = ["msmfe0", "msmfe1"];

    private static readonly (string Name, string Young)[] Moduli =
        [("one material", "1"), ("one a cell", "2 + sin(7*x + 50*y*z + 11*y + 13*z)")];

    [Value(0, MetaName = "PROBLEM.toml", HelpText = "An isotropic model to measure in place of the built-in cubes.")]
    public string? File { get; set; }

    [Option("cells", Default = 128, HelpText = "The cells along each edge of the built-in cubes.")]
    public int Cells { get; set; }

    public int Run(Session session)
    {
        session.World.Together(() =>
        {
            if (session.IsRoot && Avx512F.IsSupported)
            {
                Measure<WideLanes<double>, WideLanes<float>>(session.Out);
            }
            else if (session.IsRoot)
            {
                Measure<PortableLanes<double>, PortableLanes<float>>(session.Out);
            }
        });
        return 0;
    }

    private static string Row<TLanes, T>(
        Body body, BlockStencils? stencils, VertexBatch* batches, int count, MachineLimits<TLanes> machine, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
        where T : unmanaged, INumber<T>
    {
        ICellOperator<T> product = CellOperator.Create<TLanes, T>(body, stencils, batches, count, arena);
        CellVector<T> x = new(arena, body, body.UnknownsPerCell), y = new(arena, body, body.UnknownsPerCell);
        new Span<T>(x.Values, checked((int)x.Length)).Fill(T.One);
        (double seconds, double bandwidth, double peak) =
            machine.Beside(() => product.AddProduct(1, x, y, new ProfileEntry("halo")), Rounds);
        (double flops, double bytes) = product is StencilOperator<TLanes, T> { Remaining: var remaining }
            ? OperatorWork.Of<TLanes>(body, stencils, new(remaining.Batches, remaining.Count))
            : OperatorWork.Of<TLanes>(body, null, new(batches, count));
        double bound = Math.Min(peak, bandwidth * flops / bytes);
        return $"{(typeof(T) == typeof(float) ? "single" : "double")} | {bandwidth / 1e9:F1} | {peak / 1e9:F0} "
            + $"| {flops / bytes:F2} | {flops / seconds / 1e9:F1} "
            + $"| {bound / 1e9:F1} ({(bound == peak ? "arithmetic" : "memory")}) "
            + $"| {100 * flops / seconds / bound:F0}% | {1e9 * seconds / body.Count:F1}";
    }

    private Problem Cube(string method, string name, string young) => ProblemFile.Parse(
        $"method = '{method}'\ngrid = {{ cells = [{Cells}, {Cells}, {Cells}], size = [1, 1, 1] }}\n"
        + $"[[material]]\nyoung = '{young}'\npoisson = 0.3\n[[boundary]]\nside = 'x-'\ndisplacement = [0, 0, 0]\n", name, ".");

    private void Measure<TDouble, TFloat>(TextWriter output)
        where TDouble : unmanaged, ILanes<TDouble>
        where TFloat : unmanaged, ILanes<TFloat>
    {
        Problem[] problems = File is not null
            ? [ProblemFile.Load(File)]
            : [.. Methods.SelectMany(method => Moduli.Select(modulus => Cube(method, modulus.Name, modulus.Young)))];
        using var streams = new Arena();
        var inDouble = new MachineLimits<TDouble>(streams);
        var inSingle = new MachineLimits<TFloat>(streams);
        output.WriteLine("| Problem | Method | Precision | Triad, GB/s | Peak, Gflop/s | Flops a byte | Gflop/s | Bound "
            + "| Reached | ns a cell |");
        output.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
        foreach (Problem problem in problems)
        {
            Body body = BodyBuilder.Build(problem, new RunContext(SingleRank.Instance));
            using var arena = new Arena();
            var exact = new VertexElimination<TDouble>(body, arena);
            BlockStencils? stencils = BlockStencils.Of(exact);
            var rounded = new SinglePrecision<TDouble, TFloat>(exact, arena);
            string name = $"{Path.GetFileNameWithoutExtension(problem.Origin)} | {ResultTables.Method(problem)}";
            void Print(string row) => output.WriteLine($"| {name} | {row} |");
            Print(Row<TDouble, double>(body, stencils, exact.Batches, exact.Count, inDouble, arena));
            Print(Row<TFloat, float>(body, stencils, rounded.Batches, rounded.Count, inSingle, arena));
        }
    }
}
