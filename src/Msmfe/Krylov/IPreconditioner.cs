using Msmfe.Model;

namespace Msmfe.Krylov;

/// <summary>An approximate inverse of the reduced operator. It need not be quite linear.</summary>
internal interface IPreconditioner
{
    /// <summary>One over a close approximation of the operator's diagonal; zero on ghosts.</summary>
    CellVector<float> InverseDiagonal { get; }

    /// <summary>Collective. z ← B r, in the owned entries.</summary>
    /// <param name="size">Roughly ‖r‖, the same on all ranks: it brings r into the range of single precision.</param>
    void Apply(CellVector<double> r, double size, CellVector<double> z);
}
