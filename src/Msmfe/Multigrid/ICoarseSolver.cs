using System.Runtime.Intrinsics;

namespace Msmfe.Multigrid;

/// <summary>Solves a coarse level approximately. A node's vector is (u, ω, 0, 0) or (force, moment, 0, 0).</summary>
internal unsafe interface ICoarseSolver
{
    Vector256<float>* Forces { get; }

    Vector256<float>* Motions { get; }

    /// <summary>An entry past the nodes, whose force is ignored and whose motion is zero.</summary>
    int Spare { get; }

    /// <summary>Collective. From <see cref="Forces"/> to <see cref="Motions"/>.</summary>
    void Solve();
}
