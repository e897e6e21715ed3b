using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Profiling;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Discretizations;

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

    /// <inheritdoc cref="ScaledStart.Try"/>
    public bool TryStart(CellVector<double> b, CellVector<double> x, ProfileEntry halo) =>
        _last is { U: var v }
        && new ScaledStart(system.Body.Layout, system.Discretization.Operator, system.Pool, halo).Try(v, b, x);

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
