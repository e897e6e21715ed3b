namespace Msmfe.Core.Multigrid;

/// <summary>Solves a coarse level approximately. In its vectors, the values of a node are adjacent.</summary>
internal unsafe interface ICoarseSolver
{
    float* RightHandSide { get; }

    float* Solution { get; }

    /// <summary>A node past the real ones, whose right-hand side is ignored and whose solution is zero.</summary>
    int Spare { get; }

    /// <summary>Collective. From <see cref="RightHandSide"/> to <see cref="Solution"/>.</summary>
    void Solve();
}
