using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using static Msmfe.IO.Wording.Phrases;

namespace Msmfe.IO.Wording;

/// <summary>The warnings about a model that can be solved, but whose answer may be far from the one that was meant.</summary>
internal static class AccuracyWording
{
    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        BendingLocks part => $"{Name(part.Method)} locks on these cells: at {Cell(part.Place)}, a part is {part.Thickness:G4} "
            + $"thick along {Axis(part.Across)}, but its cells are {part.CellLength:G4} long along {Axis(part.Along)}. "
            + $"If it bends, it comes out too stiff, and can be several times so. Use {front.ChooseMethod(Method.Msmfe0)}, "
            + $"or cells no longer than {part.Thickness / 4:G4} there, a quarter of the thickness",
        VolumeLocks rubber => $"trilinear locks in nearly incompressible materials: at {Cell(rubber.Place)}, Poisson's ratio is "
            + $"{rubber.Poisson:G9}. Unless its strain is uniform, it comes out too stiff, and can be many times so, and its "
            + $"pressure oscillates. Use {front.ChooseMethod(Method.Msmfe0)}, which does not lock",
        CoarseBondedLayer layer => "a bonded layer of nearly incompressible material needs more than "
            + (layer.Cells == 1 ? "one cell" : $"{layer.Cells} cells")
            + $" through its thickness: at {Cell(layer.Place)}, it is {layer.Thickness:G4} thick along {Axis(layer.Across)}. "
            + $"If it is squeezed or pulled, it comes out about {100 * layer.Error:F0}% too soft where it bulges. "
            + $"Give it at least {layer.CellsNeeded} cells of equal size along {Axis(layer.Across)}, {front.WhereCellsAreSet}",
        IdleBoundary => $"this {front.BoundaryEntry} selects no solid face and so does nothing; "
            + "check its side, and its `where`, which is taken at face centres",
        BoundaryOnPadding padded => $"this {front.BoundaryEntry} selects no solid face and so does nothing on "
            + $"{List(padded.Sides.Select(padding => padding.Side.Name()))}, because the grid is padded with empty slices: "
            + $"{string.Join("; ", padded.Sides.Select(Gap))}. Crop the grid or the scan to the solid, as "
            + "crop = true in [grid] does",
        SupportsNotJoined moved => $"no piece of the solid joins the supports: what is moved along {Axis(moved.Component)} on "
            + $"{moved.Side.Name()} reaches no other support that resists it, so no force passes between them, and any that is "
            + "printed for that motion is rounding noise. The moved solid ends at "
            + $"{Axis(moved.Side.Axis())} = {moved.SolidEndsAt:G6}, in {Cell(moved.Place)}. Look there for an empty slice or a "
            + $"gap, and check the `where` of each {front.MaterialEntry}"
            + (moved.IsWelded ? "" : "; cells that touch only at an edge or a corner are not joined"),
        BoundaryOnTip tip => $"{(tip.Origin.Length > 0 ? "this" : "a")} {front.BoundaryEntry} meets only a tip of the body: "
            + $"the solid on {tip.Side.Name()} has an area of {tip.Area:G4}, which is {100 * tip.Area / tip.TypicalArea:G2}% of "
            + $"a typical section ({tip.TypicalArea:G4}). A traction or a support acts on that area alone, so forces and "
            + $"stiffness may be far too small. Crop the grid at {Axis(tip.Side.Axis())} = {tip.CropAt:G6}, "
            + "give the entry a `depth` that reaches there, or embed that end in a stiff cap",
        BoxNotSpanned box => $"no piece of the solid spans the box along {List(box.Axes.Select(Axis))}, so the sample carries "
            + "no load that way. Any stiffness that is printed for it comes from the conditions, which hold "
            + "the solid on every side. If the scan is padded with empty slices, crop it; if not, take that stiffness as zero",
        SingularEffectiveStiffness singular => $"the effective stiffness is singular: {singular.FreeStrains} of the 6 "
            + "independent strains meet no resistance, because the solid is not joined across the box in every direction. "
            + $"If the sample is not periodic, use {front.DisplacementConditions}",
        SampleNotOrthotropic sample => "rollers suit a sample that is orthotropic along the grid's axes, but this one couples a "
            + $"shear to another strain by {100 * sample.Coupling:F0}% of their stiffness. Such couplings come out wrong, "
            + $"and the moduli less so. Align the sample with the grid, or compare with {front.DisplacementConditions}",
        MeanLoadOnNoPiece => "mean_strain and mean_stress load nothing here, because no piece of the solid joins its own "
            + $"periodic image. For a sample that is not periodic, remove them and load it with {front.Support}",
        MeanLoadBesideExact => "[exact] takes no mean_strain or mean_stress, since it sets the whole displacement. "
            + "Remove them, or remove [exact]",
        SupportFollowsMeanStrain support => $"this {front.BoundaryEntry} stretches with the mean strain: along "
            + $"{List(support.Axes.Select(Axis))} it acts on the displacement less the mean strain times the position",
        MeanStressLeavesOutPores => "mean_stress counts the voids as free of stress, although this "
            + $"{front.BoundaryEntry} loads their walls. If it stands for a fluid at the pressure p in the share φ of the box, "
            + "the total mean stress is lower by φ p. To prescribe a total, add φ p to each normal component of mean_stress",
        MeanStressNotCarried stress => $"the cell cannot carry the mean_stress in {Components(stress.Components)}: it has no "
            + "stiffness that way, because the solid is not joined across the box in every direction. Cells that touch only at "
            + "an edge or a corner are not joined. Prescribe a mean_strain there instead",
        MeanStrainUndetermined strain => $"mean_stress does not determine the mean strain in {Components(strain.Components)}, "
            + "because the solid is not joined across the box in every direction. The smallest strain that fits is taken, "
            + "and the stress does not depend on that choice. To choose another, prescribe a mean_strain there instead",
        MeanStressMissed stress => $"the mean stress misses mean_stress by {stress.Miss:G3}, because the solves are not "
            + $"accurate enough for this cell. Use a lower {front.Tolerance}",
        MeanStrainsFound found => "mean_stress is met by the mean strain "
            + string.Join(", ", found.Strains.Select(strain => $"{MeanComponents.Names[strain.Index]} = {strain.Value:G7}")),
        StoppedAtUnitStrain unit => "the run stopped while it prepared for mean_stress, so its results are those of a unit "
            + $"mean strain {MeanComponents.Names[unit.Component]}, and not of the loads that were given",
        EnergyInSprings springs => (springs.InOneLoadCase ? "in one load case, " : "")
            + $"{100 * springs.Share:F0}% of the strain energy is in the stabilization, whose springs carry the bending "
            + "and twisting of parts only a cell or two thick. A plate that thin is too soft, by a third or more if it is one "
            + "cell thick. Probes and peak_von_mises include the bending stress, but the stress field holds each cell's mean, "
            + $"and does not. Add cells through the thickness, as {front.FinerGrid} does",
        HiddenBendingStress peak => $"the greatest stress is a bending stress of roughly {peak.Stress:G3}, in a thin part near "
            + $"{peak.Near}. The stress field holds each cell's mean, and does not show it, but peak_von_mises does. "
            + $"{front.AddProbe} on the surface there for its components, or use {front.FinerGrid}",
        _ => null,
    };

    private static string Components(IEnumerable<int> indices) => List(indices.Select(index => MeanComponents.Names[index]));

    private static string Gap(Padding padding) => $"the solid ends at {Axis(padding.Side.Axis())} = {padding.SolidEndsAt:G6}, "
        + $"{Counted(padding.EmptySlices, "slice")} short of {padding.Side.Name()}";
}
