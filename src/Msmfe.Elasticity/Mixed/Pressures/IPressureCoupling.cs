using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>What one element of a vector of pressures stands for.</summary>
/// <param name="Vertex">A vertex of one of the rank's cells. Another rank may own it.</param>
/// <param name="Layer">Which of the vertex's pressures it is. Few vertices have more than one.</param>
/// <param name="Cells">A bit for each of the vertex's cells that it acts on. None for a site that only pads.</param>
/// <param name="Compliance">The diagonal of C.</param>
/// <param name="RowSum">Of C. Where stiff rubber parts a vertex's pressures, they are far stiffer together than alone.</param>
internal readonly record struct PressureSite(Index3 Vertex, byte Layer, byte Cells, double Compliance, double RowSum);

/// <summary>
/// The blocks that the pressures add to the softened operator Ã, which make the true problem
///     Ã u + Z p = f,    Zᵀu − C p = g.
/// A pressure is a mean stress, positive in tension. The ranks that share a vertex each have its pressures. In a load or a
/// residual they are zero but on the owner, as for ghost cells. Nothing here communicates.
/// </summary>
internal interface IPressureCoupling
{
    PressureSite[] Sites { get; }

    double[] RightHandSide(Loading loading);

    /// <summary>volumes ← volumes + factor·Zᵀu. The ghosts of u must be up to date.</summary>
    void AddDivergence(double factor, CellVector<double> u, double[] volumes);

    /// <summary>Adds factor·(Z p, −C p).</summary>
    void AddPressure(double factor, double[] p, BlockVector sums);
}
