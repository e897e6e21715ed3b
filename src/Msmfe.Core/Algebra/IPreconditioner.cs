namespace Msmfe.Core.Algebra;

/// <summary>An approximate inverse B of an operator A. It need not be quite linear.</summary>
internal interface IPreconditioner
{
    /// <summary>Collective. z ← B r. It writes all of z, whose ghosts may come out as any finite numbers.</summary>
    /// <param name="size">Roughly ‖r‖, the same on all ranks: it brings r into the range of single precision.</param>
    void Apply(CellVector<double> r, double size, CellVector<double> z);

    /// <summary>Collective. z ← B r / size, in single precision.</summary>
    /// <param name="work">May hold anything, before and after.</param>
    void ApplyRounded(CellVector<double> r, double size, CellVector<float> z, CellVector<double> work)
    {
        Apply(r, size, work);
        work.Narrow(1 / size, z);
    }

    /// <summary>Roughly one over an entry of A's diagonal, and zero on ghosts. Solvers judge rounding errors by it.</summary>
    double InverseDiagonal(int component, int entry);
}
