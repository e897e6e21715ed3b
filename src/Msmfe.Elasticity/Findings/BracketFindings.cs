using Msmfe.Core.Faults;

namespace Msmfe.Elasticity.Findings;

/// <summary>What stands in the way of a bracket, or of its estimate. Checkpoints hold these numbers.</summary>
internal enum BracketObstacle
{
    /// <summary>Nothing strains the body.</summary>
    Unstrained = 1,

    /// <summary>Two supports prescribe different displacements where they meet.</summary>
    SupportsJump = 2,

    /// <summary>Some cells are so nearly incompressible that the trilinear solve was not tried.</summary>
    Incompressible = 3,

    NoMemory = 4,

    /// <summary>The measure is the number of iterations.</summary>
    NotSettled = 5,

    /// <summary>A formula has no finite value at a point where only the trilinear elements need it.</summary>
    DataNotFinite = 6,

    /// <summary>The trilinear solver broke down.</summary>
    Breakdown = 7,

    /// <summary>A load case was finished by an earlier run, which made no bracket.</summary>
    Resumed = 8,

    /// <summary>The mixed method is the stiffer one. The measure is its excess, as a fraction.</summary>
    Crossed = 9,

    /// <summary>This mixed method, or its coupling, does not err on the soft side by as much as the other on the stiff.</summary>
    UnevenMethod = 10,

    /// <summary>The measure is the share of the trilinear energy that comes from the elements' inability to bend.</summary>
    Bending = 11,

    /// <summary>The measure is the share of the error energy in flat or long cells.</summary>
    FlatCells = 12,

    /// <summary>The measure is the share of the error energy in cells with a Poisson ratio near ½.</summary>
    Volume = 13,

    /// <summary>The measure is the trilinear stiffness over the mixed one.</summary>
    TooWide = 14,

    /// <summary>Forces and displacements both drive the load.</summary>
    MixedDrive = 15,

    /// <summary>Some mean strain has a far wider bracket than the load cases. The measure is its ratio of stiffnesses.</summary>
    SoftStrain = 16,

    /// <summary>Trilinear elements take no trapped fluid.</summary>
    Fluid = 17,
}

/// <summary>Why there is no bracket, or no estimate within it.</summary>
internal sealed record BracketLimit(BracketObstacle Obstacle, double Measure = 0) : Finding;
