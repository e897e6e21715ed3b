using Msmfe.Core.Faults;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.Wording;

/// <summary>The messages about trapped fluids.</summary>
internal static class FluidWording
{
    /// <summary>Null for a finding on another subject.</summary>
    public static string? Of(Finding finding, FrontEndWording front) => finding switch
    {
        PoresDrain open => $"the fluid drains from {(open.Pores == 1 ? "one pore" : $"{open.Pores:N0} pores")}, "
            + $"starting with that of the cell {open.First.Cell} (centre {open.First.Centre}), and has no pressure there. "
            + (open.ToVoid
                ? "Such a pore meets a void. To trap the fluid, put solid between them."
                : "Such a pore meets a side whose normal displacement is not prescribed. To trap the fluid, give that side a "
                    + "roller or a displacement, make it periodic, or cover it with a layer of solid."),
        LoadOnFluid load => $"this {front.BoundaryEntry} loads the fluid in the cell {load.Cell.Cell} (centre "
            + $"{load.Cell.Centre}), but a side can only hold a fluid in or let it drain. Prescribe the side's displacement, "
            + "cover it with a layer of solid, or keep the entry off the fluid with `where`.",
        FluidHasWeight => "a trapped fluid has one pressure in each pore, and so cannot have weight. Give it a density of 0; "
            + "or make it a void, and put its pressure on the surface.",
        NoSolidBesideFluid => $"no cell is solid, since a {front.MaterialEntry} without shear stiffness is a trapped fluid. "
            + "Add a solid round it, or give it a positive shear modulus.",
        MethodTakesNoFluid => $"trilinear elements take no trapped fluid. Use {front.ChooseMethod(Method.Msmfe0)}.",
        FluidBesideExact => "[exact] takes no trapped fluid. Remove one of them.",
        FluidCannotBeExported => "the matrix of a model with a trapped fluid cannot be exported, because each pore couples all "
            + $"the cells on its walls. For the matrix of the dry solid, {front.MakeVoid} in place of the fluid.",
        LoadSkipsFluid { IsPorePressure: true } =>
            "the pore pressure acts within the solid materials alone. A trapped fluid's pressure follows from its volume; "
            + "to give it one at the start, use an initial stress.",
        LoadSkipsFluid => "the body force acts on the solid alone, and not on the trapped fluid.",
        IncompressibleBesideFluid => "beside a trapped fluid, a nearly incompressible solid does without its own solver, and may "
            + "take hundreds of iterations. If they run out, raise their limit, or lower its Poisson ratio towards 0.49.",
        SolidLooksLikeFluid => $"this {front.MaterialEntry} has next to no stiffness in shear, which makes the solve slow. "
            + $"If it stands for a trapped fluid, {front.MakeFluid}.",
        FluidHoldsPieces held => $"the fluid holds {(held.Pieces == 1 ? "one piece" : $"{held.Pieces:N0} pieces")} of solid that "
            + "the supports leave free. Any free motion that changes no pore's volume is removed from the displacement.",
        TooManyPistons many => $"{many.Pieces:N0} loose pieces of solid lie between different pores, and at most {many.Most} "
            + "can be solved for. Set solver.keep_largest_piece, which counts the smaller pieces as part of the fluid.",
        GrainsJoinFluid grains => $"of the cells that were left out, {grains.Cells:N0} lie in a fluid. They count as part of it, "
            + "with their own bulk modulus.",
        _ => null,
    };
}
