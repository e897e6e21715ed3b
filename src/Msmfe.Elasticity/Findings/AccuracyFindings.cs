using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Findings;

/// <summary>A thin part has cells so long that the method locks in bending.</summary>
/// <param name="Across">The axis through the part's thickness.</param>
/// <param name="Along">The axis along which the cells are long.</param>
internal sealed record BendingLocks(Method Method, CellPlace Place, int Across, double Thickness, int Along, double CellLength)
    : Finding;

/// <summary>A material is so nearly incompressible that trilinear elements lock.</summary>
internal sealed record VolumeLocks(CellPlace Place, double Poisson) : Finding;

/// <summary>A bonded, nearly incompressible layer has too few cells through its thickness.</summary>
/// <param name="Error">The share of its stiffness that is lost.</param>
internal sealed record CoarseBondedLayer(CellPlace Place, int Across, double Thickness, int Cells, int CellsNeeded, double Error)
    : Finding;

/// <summary>The boundary condition at the origin selects no face of the solid.</summary>
internal sealed record IdleBoundary : Finding;

/// <summary>As <see cref="IdleBoundary"/>, because empty slices lie between the solid and some sides.</summary>
internal sealed record BoundaryOnPadding(IReadOnlyList<Padding> Sides) : Finding;

/// <param name="SolidEndsAt">A coordinate along the side's axis.</param>
internal sealed record Padding(Side Side, int EmptySlices, double SolidEndsAt);

/// <summary>A support moves a piece that reaches no other support which resists the motion.</summary>
/// <param name="SolidEndsAt">The coordinate, along the side's axis, at which the moved solid ends.</param>
/// <param name="Place">The moved cell that is furthest from the side.</param>
internal sealed record SupportsNotJoined(Side Side, int Component, double SolidEndsAt, CellPlace Place) : Finding
{
    public bool IsWelded { get; init; }
}

/// <summary>A boundary condition meets only a tip of the body.</summary>
/// <param name="CropAt">The coordinate at which the section reaches half of the typical one.</param>
internal sealed record BoundaryOnTip(Side Side, double Area, double TypicalArea, double CropAt) : Finding;

/// <summary>In homogenization with supports on the sides, no piece spans the box along these axes.</summary>
internal sealed record BoxNotSpanned(IReadOnlyList<int> Axes) : Finding;

/// <param name="FreeStrains">How many of the six independent strains meet no stiffness.</param>
internal sealed record SingularEffectiveStiffness(int FreeStrains) : Finding;

/// <summary>Homogenization with rollers found constants that an orthotropic material along the grid's axes lacks.</summary>
/// <param name="Coupling">The largest of them, as |C_ij| / √(C_ii C_jj).</param>
internal sealed record SampleNotOrthotropic(double Coupling) : Finding;

/// <summary>A mean strain or stress is prescribed, but no piece has a support or joins its periodic image.</summary>
internal sealed record MeanLoadOnNoPiece : Finding;

internal sealed record MeanLoadBesideExact : Finding;

/// <summary>The boundary condition at the origin supports the body along axes that a mean strain moves.</summary>
internal sealed record SupportFollowsMeanStrain(IReadOnlyList<int> Axes) : Finding;

/// <summary>A mean stress is prescribed, and a load acts on the surface of the voids.</summary>
internal sealed record MeanStressLeavesOutPores : Finding;

/// <summary>No mean strain gives the prescribed mean stress.</summary>
/// <param name="Components">By Voigt index.</param>
internal sealed record MeanStressNotCarried(IReadOnlyList<int> Components) : Finding;

/// <summary>Many mean strains give the prescribed mean stress, and the smallest was taken.</summary>
/// <param name="Components">By Voigt index.</param>
internal sealed record MeanStrainUndetermined(IReadOnlyList<int> Components) : Finding;

/// <summary>The solver's error keeps the mean stress this far from the prescribed one.</summary>
internal sealed record MeanStressMissed(double Miss) : Finding;

/// <summary>The mean strains that give the prescribed mean stresses.</summary>
internal sealed record MeanStrainsFound(IReadOnlyList<MeanComponent> Strains) : Finding;

/// <param name="Index">The Voigt index.</param>
/// <param name="Value">A tensor component.</param>
internal sealed record MeanComponent(int Index, double Value);

/// <summary>The solve that did not converge was one that prepares for a prescribed mean stress.</summary>
/// <param name="Component">By Voigt index.</param>
internal sealed record StoppedAtUnitStrain(int Component) : Finding;

/// <summary>Much of the strain energy is in the stabilization, so some parts are too thin for their cells.</summary>
/// <param name="InOneLoadCase">The share is the greatest of several load cases.</param>
internal sealed record EnergyInSprings(double Share, bool InOneLoadCase = false) : Finding;

/// <summary>The greatest stress is a bending stress, which the cells' mean stresses do not show.</summary>
internal sealed record HiddenBendingStress(double Stress, Vec3 Near) : Finding;
