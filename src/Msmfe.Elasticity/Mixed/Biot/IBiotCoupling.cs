using Msmfe.Core.Algebra;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Biot;

/// <summary>
/// How a pore pressure p that is constant in each cell acts on the skeleton, and how the skeleton stores fluid. The eigenstrain
/// α p A I takes the jumps H p from each vertex problem, whose forces are then t = K (J x − H p). A cell's change in volume comes
/// from those forces, as α tr ε = α I:A(σ + α p I). So the cell has gained the fluid
///     D p + Hᵀt,    with D = (c₀ + α² I:A I) times its volume.
/// Both follow from one energy, springs included, which makes the coupled system symmetric. All is in the solver's units.
/// Nothing here communicates: the ghosts of each argument must be up to date, and those of each sum come out as zero.
/// </summary>
internal interface IBiotCoupling
{
    /// <summary>Adds factor·Hᵀt, for the forces of the skeleton's unknowns x alone.</summary>
    void AddContent(double factor, BlockVector x, CellVector<double> content);

    /// <summary>For the forces of p alone: adds factor times their terms in the skeleton's equations, and −factor·Hᵀt.</summary>
    void AddPressure(double factor, CellVector<double> p, BlockVector skeleton, CellVector<double> content);

    /// <summary>Adds α tr ε times the volume, for the strain that the loads make while all unknowns are zero.</summary>
    void AddContentOfLoads(Loading loading, CellVector<double> content);
}
