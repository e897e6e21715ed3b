using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;

namespace Msmfe.IO.Wording;

/// <summary>The messages about a model's grid, materials, loads and probes.</summary>
internal static class ModelWording
{
    private const string PoissonOrder = "The order is yz, xz, xy, and xy is the contraction along y under a pull along x.";

    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        GridMissing => $"there is no [grid]. Add one with cells and size; {front.StartProblem}.",
        EveryCellVoid => $"every cell is void; check the `where` of each {front.MaterialEntry}",
        BlockTooLarge block => $"a rank can hold {block.MostCells:N0} cells at most; run on more ranks",
        UnusedMaterial => $"no cell has this {front.MaterialEntry}; "
            + "check its `where`, which is taken at cell centres, and those of later entries, which win",
        CellWithoutMaterial bare => $"{Sampled(bare.Cell)} has no material; {front.CoverEveryCell}",
        NegativeDensity negative =>
            $"density is {negative.Density:G6}, but cannot be negative; the direction of the weight belongs in gravity",
        ProbeOutsideSolid probe => $"the probe \"{probe.Name}\" at {probe.Point} lies in a void, "
            + "or in a piece that was left out; move it into the solid",
        BodyForceBesideExact =>
            $"[exact] derives the whole body force, so it takes no {front.BodyForces}. Remove them, or [exact].",
        OrientationBesideExact => "[exact] differentiates the material, and can do so for an orientation that varies only if it "
            + "is a quaternion. Write it as one, or make it constant.",
        AnglesLookLikeDegrees angles => $"an Euler angle of this {front.MaterialEntry} reaches {angles.Largest:G6}, "
            + "and is taken in radians; if the angles are in degrees, multiply each by pi/180",
        MaterialFault fault when Constants(fault, front) is { } cause =>
            fault.Cell is null ? cause : $"in {Sampled(fault.Cell)}, {cause}",
        _ => null,
    };

    private static string? Constants(MaterialFault fault, FrontEndWording front) => fault switch
    {
        YoungNotPositive given => $"young is {given.Young:G6}, but must be positive; {FluidOrHole(front)}",
        ShearNotPositive given => $"the shear modulus is {given.Shear:G6}, but must be positive; {FluidOrHole(front)}",
        BulkNotPositive given => $"bulk is {given.Bulk:G6}, but must be positive; for a hole, {front.MakeVoid}",
        PoissonOutOfRange given => $"poisson is {given.Poisson:G10}, but must lie strictly between -1 and 0.5; "
            + "for an incompressible material, write 0.4999",
        LambdaTooSmall given =>
            $"lambda is {given.Lambda:G6}, but must exceed -2 mu / 3 = {given.Bound:G6}, so that the bulk modulus is positive",
        ModuliOutOfRange => $"the moduli must lie between 1e-100 and 1e100; choose other units, or for a hole {front.MakeVoid}",
        StiffnessNotSymmetric entry =>
            $"stiffness is not symmetric: row {entry.Row + 1}, column {entry.Column + 1} is {entry.Lower:G8}, "
            + $"but row {entry.Column + 1}, column {entry.Row + 1} is {entry.Upper:G8}; make them equal",
        StiffnessNotPositiveDefinite spectrum => "stiffness is not positive definite "
            + $"(its eigenvalues run from {spectrum.LeastEigenvalue:G4} to {spectrum.GreatestEigenvalue:G4}); "
            + "check the constants and their order, which is xx, yy, zz, yz, xz, xy",
        PoissonBeyondModuli given => Beyond(given),
        PoissonRatiosUnstable given => $"the constants are not positive definite: with poisson = {given.Poisson}, some strain "
            + $"would release energy; check the three against young. {PoissonOrder}",
        OrientationIsZero { IsQuaternion: true } =>
            "the orientation's quaternion is zero, which is no rotation; to leave the axes as they are, give [1, 0, 0, 0]",
        OrientationIsZero => "the orientation's axis is zero, and so points nowhere; "
            + "give it a direction, or give the cells that have none another material",
        _ => null,
    };

    private static string Beyond(PoissonBeyondModuli given)
    {
        string pair = given.Pair switch { 0 => "yz", 1 => "xz", _ => "xy" };
        return $"the constants are not positive definite: poisson for {pair} is {given.Poisson:G6}, but its size must be below "
            + $"sqrt(E_{pair[0]} / E_{pair[1]}) = {given.Bound:G6}. {PoissonOrder}";
    }

    // A void in place of a fluid would give the stiffness of the dry solid.
    private static string FluidOrHole(FrontEndWording front) =>
        $"for a trapped fluid, {front.MakeFluid}; only for a hole that is empty or drained, {front.MakeVoid}";

    private static string Sampled(SampledCell cell) => $"the cell {cell.Place.Cell} (centre {cell.Place.Centre}"
        + $"{string.Concat(cell.Fields.Select(field => $", {field.Name} = {field.Value:G6}"))})";
}
