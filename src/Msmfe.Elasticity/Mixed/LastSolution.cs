using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Solvers;

namespace Msmfe.Elasticity.Mixed;

/// <summary>The unknowns of the last solve on a system, kept as a starting guess for the next.</summary>
internal sealed class LastSolution(MixedSystem system) : IDisposable
{
    private readonly Arena _memory = new();
    private BlockVector? _last;

    public void Keep(BlockVector x)
    {
        _last ??= NewVector(_memory, x.P.Length);
        _last.Value.CopyFrom(x);
    }

    /// <summary>
    /// Collective. Sets x, which is zero, to the multiple of the last solution v that has the least error in energy: α v, with
    /// α = v·b / v·A v. A load that was only scaled is thus solved at once. Declines if the residual would be no less than b.
    /// </summary>
    public bool TryStart(CellVector<double> b, CellVector<double> x, ProfileEntry halo)
    {
        if (_last is not { U: var v })
        {
            return false;
        }

        using VectorPool.Loan product = system.Pool.Borrow(system.Body.Layout);
        CellVector<double> w = product.Vector;
        w.Clear();
        system.Discretization.Operator.AddProduct(1, v, w, halo);
        Span<double> sums = [v.Dot(b), v.Dot(w), w.Dot(b), w.Dot(w)];
        system.Body.World.AllReduce(sums, Reduction.Sum);
        double alpha = sums[0] / sums[1];

        // ‖b‖² − ‖b − α A v‖², which is NaN if v is zero.
        double gain = alpha * (2 * sums[2] - alpha * sums[3]);
        if (!(gain > 0 && double.IsFinite(gain)))
        {
            return false;
        }

        for (int c = 0; c < x.Components; c++)
        {
            for (int entry = 0; entry < system.Body.Cells.Count; entry++)
            {
                x[c, entry] = alpha * v[c, entry];
            }
        }

        return true;
    }

    /// <summary>
    /// Collective. The same for a saddle point, which has no energy to minimize: x becomes the last solution itself, if that
    /// leaves less residual than zero does.
    /// </summary>
    public bool TryStart(IBlockSystem saddle, BlockVector b, BlockVector x)
    {
        if (_last is not { } last)
        {
            return false;
        }

        using var scratch = new Arena();
        BlockVector residual = NewVector(scratch, x.P.Length);
        BlockVector work = NewVector(scratch, x.P.Length);
        bool helps = saddle.Measure(b, last, residual, work).Size < saddle.Measure(b, x, residual, work).Size;
        if (helps)
        {
            x.CopyFrom(last);
        }

        return helps;
    }

    public void Dispose() => _memory.Dispose();

    private BlockVector NewVector(Arena arena, int pressures) =>
        new(new CellVector<double>(arena, system.Body.Cells, system.Body.Method.UnknownsPerCell), new double[pressures]);
}
