using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Findings;

namespace Msmfe.IO.Wording;

/// <summary>The messages about coupled flow.</summary>
internal static class FlowWording
{
    private const string LessFlow = "Take shorter steps, or lower the greatest mobility.";
    private const string StartLater = "start with a short step in place of the undrained one";

    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        MethodTakesNoFlow => "trilinear elements cannot be coupled to flow, since their pressure would oscillate. "
            + $"Use {front.ChooseMethod(Method.Msmfe0)}.",
        FlowBesideTrappedFluid => "coupled flow takes no trapped fluid, which a shear modulus of 0 makes. Give such cells a "
            + "small shear modulus, a mobility and a storage; or make them void, and put the pressure on their surface.",
        NegativeStorage storage => $"storage is {storage.Value:G6} in {Name(storage.Cell)}, but cannot be negative. It is the "
            + "inverse of Biot's modulus, and 0 for incompressible grains and fluid.",
        FlowBoundaryWithoutFaces => $"this {front.BoundaryEntry} gives the fluid's pressure or flux on no face. Either it "
            + "selects no face of the solid, or only faces of loose pieces that are left out, or later entries replace it. "
            + "Check its side, its `where` and the order of the entries.",
        PressureIsFree free => $"the pore pressure is not determined in the piece that holds {Name(free.First)}. It is held on "
            + "all sides and has no storage, "
            + (free.OnlyUndrained
                ? $"and no fluid can leave in a step to t = 0. Give it a storage, or {StartLater}."
                : "and it is sealed. Give it a storage, prescribe the pore pressure on a side, or let a side move."),
        CellsStoreNoFluid dry => $"the pore pressure is not determined in {Name(dry.First)}. The cells there have a mobility, "
            + "but neither a storage nor a Biot coefficient, "
            + (dry.OnlyUndrained
                ? $"and nothing flows in a step to t = 0. Give them a storage, or {StartLater}."
                : "and they are sealed. Give them a storage, or prescribe the pore pressure on one of their faces."),
        FluidHasNowhereToGo fed => $"a source or a flux feeds {Name(fed.Cell)}, which can neither store fluid nor pass it on. "
            + "Keep the source or the flux off such cells, or give them a storage or a mobility.",
        LoosePieceLoadedEarlier loose => $"a piece that no support holds is loaded at t = {loose.Time:G6}, but not at the end. "
            + $"Hold it with {front.Support}. To leave out such pieces with their load, {front.DropLoosePieces}.",
        DrainOnTightCells => $"the pore pressure of this {front.BoundaryEntry} has no effect, because no cell behind its "
            + "faces has a mobility across them. Check its side and its `where`, or give those cells a mobility.",
        FluidOutOfBalance loose => $"the cells balance their fluid only to {loose.Error:0.0e0}. Some flows are lost in the "
            + $"rounding of nearly equal pressures, so do not rely on the fluxes and the drained volumes. {LessFlow}",
        StorageIsLost lost => $"the solver broke down. In this step a cell could pass on {lost.Ratio:0e0} times the fluid "
            + $"that it stores, which double precision cannot resolve. {LessFlow}",
        _ => null,
    };

    private static string Name(CellPlace place) => $"the cell {place.Cell} (centre {place.Centre})";
}
