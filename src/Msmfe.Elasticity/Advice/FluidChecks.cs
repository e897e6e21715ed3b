using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Advice;

/// <summary>What a trapped fluid rules out, and what the user should know of it. The methods are collective.</summary>
internal static class FluidChecks
{
    // Of the material's own bulk modulus, and of the stiffest solid's shear modulus. Rubber on steel is above the first.
    private const double FluidLikeShear = 1.01e-4;

    public static void Refuse(Body body)
    {
        if (body.Pores is not { } pores)
        {
            return;
        }

        Problem problem = body.Problem;
        if (problem.Traits.HasNodes || problem.ExactDisplacement is not null)
        {
            throw problem.Refusal(problem.Traits.HasNodes ? new MethodTakesNoFluid() : new FluidBesideExact());
        }

        if (problem.Load.Gravity?.Any(component => component.ConstantValue != 0) == true
            && FirstEntry(body, kind => kind.IsFluid() && problem.Materials[kind.Entry].Density is { ConstantValue: not 0 })
                is { } heavy)
        {
            throw MsmfeException.BadInput(heavy.Origin, new FluidHasWeight()).Everywhere();
        }

        foreach ((int index, BoundaryRule rule) in problem.Boundaries.Index())
        {
            int d = rule.Side.Axis();
            if (rule.Components[d] is not { IsDisplacement: false, Value.ConstantValue: not 0 })
            {
                continue;
            }

            long key = body.World.Min(pores.OnSides.Owned
                .Where(face => face.Rules[d] == index && body.MaterialOf(face.Cell).IsFluid())
                .Select(face => body.Grid.Box.Key(face.Cell)).DefaultIfEmpty(long.MaxValue).Min());
            if (key != long.MaxValue)
            {
                throw MsmfeException.BadInput(rule.Origin, new LoadOnFluid(CellPlace.Of(body.Grid, key))).Everywhere();
            }
        }
    }

    /// <param name="body">Less the pieces that were left out.</param>
    public static void Tell(Body body, IRunObserver? observer)
    {
        if (FindFluidLikeSolid(body) is { } soft)
        {
            observer?.Note(new SolidLooksLikeFluid { Origin = soft.Origin });
        }

        if (body.Pores is not { } pores)
        {
            return;
        }

        Load load = body.Problem.Load;
        if (pores.OpenToVoids is ( > 0 and long count, long key))
        {
            observer?.Warn(new PoresDrain(count, CellPlace.Of(body.Grid, key), ToVoid: true));
        }

        // Homogenization leaves a side open only where the pressure in the mirror image is the opposite, and so is zero.
        if (pores.OpenAtSides is ( > 0 and long open, long first) && !load.Homogenizes)
        {
            observer?.Warn(new PoresDrain(open, CellPlace.Of(body.Grid, first), ToVoid: false));
        }

        if (load.PorePressure is not null)
        {
            observer?.Note(new LoadSkipsFluid(IsPorePressure: true));
        }

        if (load.BodyForce is not null)
        {
            observer?.Note(new LoadSkipsFluid(IsPorePressure: false));
        }

        if (body.TrapsFluid && body.World.Any(body.NearlyIncompressibleCells() > 0))
        {
            observer?.Note(new IncompressibleBesideFluid());
        }

        long grains = 0;
        foreach ((_, int place, _) in pores.Cells.Owned)
        {
            grains += pores.PoreAt[place] >= 0 && !body.Materials.At(place).IsVoid ? 1 : 0;
        }

        if (body.World.Sum(grains) is > 0 and long cells)
        {
            observer?.Note(new GrainsJoinFluid(cells));
        }
    }

    // A material that is given by Poisson's ratio is meant as a solid.
    private static Material? FindFluidLikeSolid(Body body)
    {
        MaterialMap map = body.Materials;
        if (map.Contrast * FluidLikeShear < 1)
        {
            return null;
        }

        double leastCompliance = 1 / (map.MeanModulus * Math.Sqrt(map.Contrast));
        return FirstEntry(body, kind => 1.5 * kind.Bulk < FluidLikeShear * kind.Shear
            && leastCompliance < FluidLikeShear * kind.Shear && body.Problem.Materials[kind.Entry].Elasticity!.GivesShear);
    }

    private static Material? FirstEntry(Body body, Func<CellMaterial, bool> test)
    {
        long first = long.MaxValue;
        foreach (CellMaterial kind in body.Materials.Kinds)
        {
            first = test(kind) ? Math.Min(first, kind.Entry) : first;
        }

        first = body.World.Min(first);
        return first == long.MaxValue ? null : body.Problem.Materials[(int)first];
    }
}
