using System.Runtime.Intrinsics.X86;
using CommandLine;
using Msmfe.Cli.Roofline;
using Msmfe.Elimination;
using Msmfe.IO.ProblemFiles;
using Msmfe.Model;
using Msmfe.Operators;
using Msmfe.Parallel;
using Msmfe.Runtime;
using Msmfe.Simd;
using Msmfe.Stencils;

namespace Msmfe.Cli.Verbs;

[Verb("roofline", Hidden = true, HelpText = "Place the operator on this core's roofline. For scripts/benchmark.")]
internal sealed unsafe class RooflineVerb : IVerb
{
    private static readonly (string Materials, string Young)[] Moduli =
        [("one", "1"), ("one a cell", "2 + sin(7*x + 50*y*z + 11*y + 13*z)")];

    [Option("cells", Default = 128, HelpText = "The cells along each edge of the cube.")]
    public int Cells { get; set; }

    public int Run(Session session)
    {
        if (session.IsRoot && Avx512F.IsSupported)
        {
            Measure<WideLanes<double>, WideLanes<float>>(session.Out);
        }
        else if (session.IsRoot)
        {
            Measure<PortableLanes<double>, PortableLanes<float>>(session.Out);
        }

        return 0;
    }

    private static long OperationsAtAVertex(Body body, Arena arena)
    {
        var kernel = new VertexKernel<CountingLanes>(body.Problem);
        CountingLanes* factors = arena.Take<CountingLanes>(kernel.FactorCount(FactorForm.Plain));
        var batch = new VertexBatch { Picks = arena.Take<byte>(16), Factors = factors };
        CountingLanes* values = arena.Take<CountingLanes>(Quarters.ForcesAndMoments);
        long before = CountingLanes.Operations;
        var phases = new OperatorPhases<CountingLanes>(kernel, kernel.SharesFaceForces);
        phases.TakeJumps(&batch, (byte*)values, 0, values);
        phases.Solve(&batch, values);
        phases.SumForces(&batch, values, 0, (byte*)values, 0, values);
        phases.SumForces(&batch, values, 1, (byte*)values, 0, values);
        return CountingLanes.Operations - before;
    }

    private static long OperationsAtACell(Body body, UniformStencil stencil, Arena arena)
    {
        CountingLanes* values = arena.Take<CountingLanes>(256) + 1;
        var run = new CellRun(values, values, arena.Take<byte>(1), 1);
        long before = CountingLanes.Operations;
        new InteriorKernel<CountingLanes>(stencil.Rows, body.UnknownsPerCell == 6, default, arena).Add(run, values);
        return CountingLanes.Operations - before;
    }

    private static string Row<TLanes, T>(
        Body body, UniformStencil? stencil, VertexBatch* batches, int count, MachineLimits<TLanes> machine, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
        where T : unmanaged, System.Numerics.INumber<T>
    {
        ICellOperator<T> product = CellOperator.Create<TLanes, T>(body, stencil, batches, count, arena);
        CellVector<T> x = new(arena, body, body.UnknownsPerCell), y = new(arena, body, body.UnknownsPerCell);
        new Span<T>(x.Values, checked((int)x.Length)).Fill(T.One);
        (double seconds, double bandwidth, double peak) =
            machine.Beside(() => product.AddProduct(1, x, y, new ProfileEntry("halo")), rounds: 20);
        if (product is StencilOperator<TLanes, T> uniform)
        {
            batches = uniform.Edges.Batches;
            count = uniform.Edges.Count;
        }

        // What must come from memory: x once, y in and out, the batches, and each distinct set of factors.
        double bytes = 3.0 * body.UnknownsPerCell * body.Count * sizeof(T) + (double)count * sizeof(VertexBatch);
        var kernel = new VertexKernel<TLanes>(body.Problem);
        var seen = new HashSet<nint>();
        for (int n = 0; n < count; n++)
        {
            bytes += seen.Add((nint)batches[n].Factors) ? kernel.FactorCount(batches[n].Form) * sizeof(TLanes) : 0;
        }

        double flops = (double)OperationsAtAVertex(body, arena) * count * TLanes.Count
            + (stencil is null ? 0 : OperationsAtACell(body, stencil, arena) * body.Count);
        double bound = Math.Min(peak, bandwidth * flops / bytes);
        return $"{(typeof(T) == typeof(float) ? "single" : "double")} | {bandwidth / 1e9:F1} | {peak / 1e9:F0} "
            + $"| {flops / bytes:F2} | {flops / seconds / 1e9:F1} "
            + $"| {bound / 1e9:F1} ({(bound == peak ? "arithmetic" : "memory")}) | {100 * flops / seconds / bound:F0}% "
            + $"| {1e9 * seconds / body.Count:F1}";
    }

    private void Measure<TDouble, TFloat>(TextWriter output)
        where TDouble : unmanaged, ILanes<TDouble>
        where TFloat : unmanaged, ILanes<TFloat>
    {
        using var streams = new Arena();
        var inDouble = new MachineLimits<TDouble>(streams);
        var inSingle = new MachineLimits<TFloat>(streams);
        output.WriteLine($"One product on {Cells}³ cells.");
        output.WriteLine();
        output.WriteLine("| Method | Materials | Precision | Triad, GB/s | Peak, Gflop/s | Flops a byte | Gflop/s | Bound "
            + "| Reached | ns a cell |");
        output.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
        foreach (string method in new[] { "msmfe1", "msmfe0" })
        {
            foreach ((string materials, string young) in Moduli)
            {
                string text = $"method = '{method}'\ngrid = {{ cells = [{Cells}, {Cells}, {Cells}], size = [1, 1, 1] }}\n"
                    + $"[[material]]\nyoung = '{young}'\npoisson = 0.3\n[[boundary]]\nside = 'x-'\ndisplacement = [0, 0, 0]\n";
                Body body = BodyBuilder.Build(ProblemFile.Parse(text, "roofline", "."), new RunContext(SingleRank.Instance));
                using var arena = new Arena();
                var exact = new VertexElimination<TDouble>(body, arena);
                UniformStencil? stencil = UniformStencil.Of(exact);
                var rounded = new SinglePrecision<TDouble, TFloat>(exact, arena);
                void Print(string row) => output.WriteLine($"| {method} | {materials} | {row} |");
                Print(Row<TDouble, double>(body, stencil, exact.Batches, exact.Count, inDouble, arena));
                Print(Row<TFloat, float>(body, stencil, rounded.Batches, rounded.Count, inSingle, arena));
            }
        }
    }
}
