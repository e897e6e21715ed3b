using Msmfe.Model;

namespace Msmfe.Krylov;

/// <summary>An approximate inverse of the reduced operator. It need not be quite linear.</summary>
internal interface IPreconditioner
{
    /// <summary>
    /// Two vectors in its own work space, which the caller may use from one application to the next. The first may be z.
    /// </summary>
    (CellVector<double> Result, CellVector<double> Spare) Lent { get; }

    /// <summary>This rank's share of fᵀD⁻¹f, where D is close to the operator's diagonal.</summary>
    double DiagonalEnergy(CellVector<double> forces);

    /// <summary>This rank's share of ‖D x‖².</summary>
    double SquaredDiagonalForces(CellVector<double> x);

    /// <summary>Collective. z ← B r, in the owned entries.</summary>
    /// <param name="size">Roughly ‖r‖, the same on all ranks: it brings r into the range of single precision.</param>
    void Apply(CellVector<double> r, double size, CellVector<double> z);
}
