namespace Msmfe.Library;

/// <summary>A side of the grid.</summary>
public enum BoxSide
{
    /// <summary>The side with the least x.</summary>
    XMinus = Geometry.Side.XMinus,

    /// <summary>The side with the greatest x.</summary>
    XPlus = Geometry.Side.XPlus,

    /// <summary>The side with the least y.</summary>
    YMinus = Geometry.Side.YMinus,

    /// <summary>The side with the greatest y.</summary>
    YPlus = Geometry.Side.YPlus,

    /// <summary>The side with the least z.</summary>
    ZMinus = Geometry.Side.ZMinus,

    /// <summary>The side with the greatest z.</summary>
    ZPlus = Geometry.Side.ZPlus,
}

/// <summary>A finite element method.</summary>
public enum MixedMethod
{
    /// <summary>The default. A constant rotation in each cell; stable also for members one cell thick.</summary>
    Msmfe0 = Problems.Method.Msmfe0,

    /// <summary>A continuous rotation, with half the unknowns.</summary>
    Msmfe1 = Problems.Method.Msmfe1,

    /// <summary>A continuous scaled rotation, for layers in simple shear.</summary>
    Msmfe1Scaled = Problems.Method.Msmfe1Scaled,
}

/// <summary>A result that has a value in each cell.</summary>
public enum CellField
{
    /// <summary>Three components.</summary>
    Displacement = Results.ResultField.Displacement,

    /// <summary>The axial vector's three components.</summary>
    Rotation = Results.ResultField.Rotation,

    /// <summary>The total stress's six components, in the order xx, yy, zz, xy, yz, xz.</summary>
    Stress = Results.ResultField.Stress,

    /// <summary>The von Mises stress.</summary>
    VonMises = Results.ResultField.VonMises,

    /// <summary>The strain energy per volume.</summary>
    StrainEnergyDensity = Results.ResultField.StrainEnergyDensity,

    /// <summary>The place of the cell's material or void among those of the problem, from 0.</summary>
    Material = Results.ResultField.Material,
}
