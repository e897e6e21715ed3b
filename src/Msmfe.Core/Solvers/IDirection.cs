using Msmfe.Core.Algebra;
using Msmfe.Core.Profiling;

namespace Msmfe.Core.Solvers;

/// <summary>The direction p of <see cref="ConjugateGradient"/> and its product q, in one precision or the other.</summary>
internal interface IDirection
{
    /// <summary>This rank's share of z·q, with the last step's q.</summary>
    double LocalOverlap();

    /// <summary>p ← z − βp, and q ← 0. Unless β is zero, it must follow a step.</summary>
    void Turn(double beta);

    /// <summary>Collective. q ← A p, after <see cref="Turn"/>.</summary>
    void Multiply(ProfileEntry traffic);

    /// <summary>This rank's share of the inner products, in one pass over the vectors.</summary>
    IterationSums LocalSums(CellVector<double> residual);

    /// <summary>x ← x + αp and r ← r − αq.</summary>
    void Step(double alpha, CellVector<double> x, CellVector<double> residual);
}
