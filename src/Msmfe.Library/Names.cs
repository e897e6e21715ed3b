namespace Msmfe.Library;

/// <summary>A side of the grid.</summary>
public enum BoxSide
{
    /// <summary>The side with the least x.</summary>
    XMinus = Core.Mesh.Side.XMinus,

    /// <summary>The side with the greatest x.</summary>
    XPlus = Core.Mesh.Side.XPlus,

    /// <summary>The side with the least y.</summary>
    YMinus = Core.Mesh.Side.YMinus,

    /// <summary>The side with the greatest y.</summary>
    YPlus = Core.Mesh.Side.YPlus,

    /// <summary>The side with the least z.</summary>
    ZMinus = Core.Mesh.Side.ZMinus,

    /// <summary>The side with the greatest z.</summary>
    ZPlus = Core.Mesh.Side.ZPlus,
}

/// <summary>A finite element method.</summary>
public enum MixedMethod
{
    /// <summary>The default. A constant rotation in each cell; stable also for members one cell thick.</summary>
    Msmfe0 = Elasticity.Problems.Method.Msmfe0,

    /// <summary>A continuous rotation, with half the unknowns.</summary>
    Msmfe1 = Elasticity.Problems.Method.Msmfe1,

    /// <summary>A continuous scaled rotation, for layers in simple shear.</summary>
    Msmfe1Scaled = Elasticity.Problems.Method.Msmfe1Scaled,

    /// <summary>Not a mixed method: the trilinear displacement elements of most voxel solvers, which are too stiff.</summary>
    Trilinear = Elasticity.Problems.Method.Trilinear,
}

/// <summary>Where two solid cells are joined.</summary>
public enum CellContacts
{
    /// <summary>The default. Through faces alone.</summary>
    Faces = Elasticity.Problems.Contacts.Faces,

    /// <summary>Also at edges and corners, as in the bone solvers. For <see cref="MixedMethod.Trilinear"/> only.</summary>
    Welded = Elasticity.Problems.Contacts.Welded,
}

/// <summary>A result that has a value in each cell.</summary>
public enum CellField
{
    /// <summary>Three components.</summary>
    Displacement = 0,

    /// <summary>The axial vector's three components.</summary>
    Rotation = 1,

    /// <summary>The total stress's six components, in the order xx, yy, zz, xy, yz, xz.</summary>
    Stress = 2,

    /// <summary>The von Mises stress.</summary>
    VonMises = 3,

    /// <summary>The strain energy per volume.</summary>
    StrainEnergyDensity = 4,

    /// <summary>The place of the cell's material or void among those of the problem, from 0.</summary>
    Material = 5,

    /// <summary>The total strain's six tensor components, in the order of the stress.</summary>
    Strain = 6,

    /// <summary>The three principal stresses, greatest first.</summary>
    PrincipalStress = 7,

    /// <summary>The greatest von Mises stress at the cell's corners, with its bending.</summary>
    PeakVonMises = 8,

    /// <summary>The pore pressure; zero if the problem has none.</summary>
    PorePressure = 9,

    /// <summary>The total stress, with Biot's coefficient times the pore pressure added to its normal components.</summary>
    EffectiveStress = 10,

    /// <summary>The pressure of a trapped fluid; zero outside the sealed pores.</summary>
    FluidPressure = 11,

    /// <summary>Three components: the volume of fluid that crosses a unit area in a unit of time. Zero without flow.</summary>
    DarcyFlux = 12,
}
