using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Fluids;

/// <summary>
/// What the vertices on the pores' walls give, in the solver's units. The pores grow by Gᵀx + D p + v, for the cells' unknowns x,
/// the pressures p and a load's own part v. Nothing here communicates.
/// </summary>
internal interface IWallVertices
{
    /// <summary>G, and this rank's share of D.</summary>
    (WallForces Forces, Dictionary<(int Row, int Column), double> Compliance) UnderUnitPressures();

    /// <summary>This rank's share of v, by pore. The loading must have no pressures yet.</summary>
    double[] VolumesUnder(Loading loading);
}
