using System.Numerics;
using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Mixed.Stencils;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Roofline;

/// <summary>Times the operator on one core, and compares that with what the core's arithmetic and memory allow.</summary>
internal static unsafe class RooflineTable
{
    private const int Rounds = 20;

    /// <summary>Writes a Markdown table.</summary>
    /// <param name="problems">Isotropic models, each with the first two columns of its rows.</param>
    public static void Write(IEnumerable<(string Name, Problem Problem)> problems, TextWriter output)
    {
        if (Avx512F.IsSupported)
        {
            Measure<WideLanes<double>, WideLanes<float>>(problems, output);
        }
        else
        {
            Measure<PortableLanes<double>, PortableLanes<float>>(problems, output);
        }
    }

    private static string Row<TLanes, T>(
        MixedBody body, BlockStencils? stencils, VertexBatch* batches, int count, MachineLimits<TLanes> machine, Arena arena)
        where TLanes : unmanaged, ILanes<TLanes>
        where T : unmanaged, INumber<T>
    {
        ICellOperator<T> product = CellOperator.Create<TLanes, T>(body, stencils, batches, count, arena);
        CellVector<T> x = body.Layout.NewVector<T>(arena);
        CellVector<T> y = body.Layout.NewVector<T>(arena);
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
            + $"| {100 * flops / seconds / bound:F0}% | {1e9 * seconds / body.Cells.Count:F1}";
    }

    private static void Measure<TDouble, TFloat>(IEnumerable<(string Name, Problem Problem)> problems, TextWriter output)
        where TDouble : unmanaged, ILanes<TDouble>
        where TFloat : unmanaged, ILanes<TFloat>
    {
        using var streams = new Arena();
        var inDouble = new MachineLimits<TDouble>(streams);
        var inSingle = new MachineLimits<TFloat>(streams);
        output.WriteLine("| Problem | Method | Precision | Triad, GB/s | Peak, Gflop/s | Flops a byte | Gflop/s | Bound "
            + "| Reached | ns a cell |");
        output.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
        foreach ((string name, Problem problem) in problems)
        {
            var body = new MixedBody(BodyBuilder.Build(problem, new RunContext(SingleRank.Instance)));
            using var arena = new Arena();
            var exact = new VertexElimination<TDouble>(body, arena);
            BlockStencils? stencils = BlockStencils.Of(exact);
            var rounded = new SinglePrecision<TDouble, TFloat>(exact, arena);
            void Print(string row) => output.WriteLine($"| {name} | {row} |");
            Print(Row<TDouble, double>(body, stencils, exact.Batches, exact.Count, inDouble, arena));
            Print(Row<TFloat, float>(body, stencils, rounded.Batches, rounded.Count, inSingle, arena));
        }
    }
}
