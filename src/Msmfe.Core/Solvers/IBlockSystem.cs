using Msmfe.Core.Algebra;

namespace Msmfe.Core.Solvers;

/// <summary>
/// A linear system with two blocks of unknowns, and a preconditioner for each, as <see cref="Gmres"/> needs it.
/// Its methods are collective.
/// </summary>
internal interface IBlockSystem
{
    /// <summary>Of the first block.</summary>
    VectorLayout Layout { get; }

    /// <summary>This rank's length of the second block: a whole number of SIMD vectors.</summary>
    int SecondLength { get; }

    /// <summary>Of the first block; null unless that is singular.</summary>
    INullSpace? NullSpace { get; }

    /// <summary>w ← M v, for a positive, block-diagonal preconditioner M. GMRES minimizes the residual's norm in M.</summary>
    void Precondition(BlockVector v, BlockVector w);

    /// <summary>Completes a step z from w = M v, whose first block it shares, and adds A z to a vector of zeros.</summary>
    /// <param name="second">Takes the second block of z.</param>
    void CompleteStep(BlockVector w, double[] second, BlockVector product);

    /// <summary>Writes b − A x, and judges it.</summary>
    /// <param name="work">Is overwritten.</param>
    ResidualReading Measure(BlockVector b, BlockVector x, BlockVector residual, BlockVector work);
}
