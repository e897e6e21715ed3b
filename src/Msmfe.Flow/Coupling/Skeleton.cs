using Msmfe.Core.Algebra;
using Msmfe.Core.Parallel;
using Msmfe.Core.Profiling;
using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Mixed;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Model;

namespace Msmfe.Flow.Coupling;

/// <summary>
/// The elastic block of the coupled system, with or without the vertex pressures of a nearly incompressible solid. Those come
/// first in a vector's second block. Its methods are collective.
/// </summary>
internal sealed class Skeleton(MixedSystem system, RunContext context)
{
    private readonly GlobalSums _sums = new(system.Body.World, context.Profiler);
    private readonly ProfileEntry _operatorTime = context.Profiler["solve/operator"];
    private readonly ProfileEntry _halo = context.Profiler["solve/operator/halo"];

    public MixedSystem System => system;

    /// <summary>How many vertex pressures this rank has.</summary>
    public int Sites => system.Saddle?.SecondLength ?? 0;

    /// <summary>Overwrites the skeleton's part of a right-hand side.</summary>
    public void WriteLoad(Loading loading, BlockVector b)
    {
        b.U.Clear();
        system.Body.World.Together(() => system.Discretization.BuildRightHandSide(loading, b.U));
        system.Balance(b.U);
        system.Saddle?.Load(loading, b.U).P.CopyTo(b.P, 0);
    }

    /// <inheritdoc cref="IBlockSystem.Precondition"/>
    public void Precondition(BlockVector v, BlockVector w)
    {
        if (system.Saddle is { } saddle)
        {
            saddle.Precondition(v, w);
            return;
        }

        system.Multigrid.ApplyToAny(v.U, w.U, system.NullSpace, _sums);
    }

    /// <summary>As <see cref="IBlockSystem.CompleteStep"/>. It fills the ghosts of w.</summary>
    public void CompleteStep(BlockVector w, double[] second, BlockVector product)
    {
        if (system.Saddle is { } saddle)
        {
            saddle.CompleteStep(w, second, product);
            return;
        }

        using var timing = _operatorTime.Time();
        system.Discretization.Operator.AddProduct(1, w.U, product.U, _halo);
    }

    /// <summary>As <see cref="IBlockSystem.Measure"/>. It fills the ghosts of x.</summary>
    /// <param name="swelling">This rank's share of the squared forces of the pore pressure alone, and of their energy.</param>
    public ResidualReading Measure(
        BlockVector load, BlockVector x, BlockVector residual, BlockVector work, (double Force, double Energy) swelling)
    {
        if (system.Saddle is { } saddle)
        {
            return new ResidualGauge(saddle, load, work) { Further = swelling }.Read(x, residual);
        }

        residual.U.CopyFrom(load.U);
        using (_operatorTime.Time())
        {
            system.Discretization.Operator.AddProduct(-1, x.U, residual.U, _halo);
        }

        system.NullSpace?.Balance(residual.U);
        Span<double> squares =
        [
            residual.U.Dot(residual.U),
            load.U.Dot(load.U) + swelling.Force,
            system.Multigrid.SquaredDiagonalProduct(system.Body.Cells, x.U),
        ];
        _sums.SumFinite(squares);
        double size = Math.Sqrt(squares[0]);
        double relative = size == 0 ? 0 : size / Math.Sqrt(Math.Max(squares[0], squares[1]));
        return new ResidualReading(relative, size, Doubles.Epsilon * Math.Sqrt(squares[1] + squares[2]));
    }
}
