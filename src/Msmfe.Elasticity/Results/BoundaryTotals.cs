using System.Runtime.InteropServices;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Results;

/// <summary>Integrals over one face, in the user's units.</summary>
/// <param name="Couple">The traction's moment about the face's centre.</param>
internal readonly record struct FaceResult(Vec3 Force, Vec3 Couple, Vec3 Displacement)
{
    public static FaceResult operator +(FaceResult a, FaceResult b) =>
        new(a.Force + b.Force, a.Couple + b.Couple, a.Displacement + b.Displacement);
}

/// <summary>Sums the results of the faces for each boundary entry.</summary>
internal static class BoundaryTotals
{
    /// <summary>Collective.</summary>
    /// <param name="resultOf">By the number of a face that this rank owns.</param>
    public static BoundaryResult[] Of(Body body, Func<int, FaceResult> resultOf)
    {
        int rules = body.Problem.Boundaries.Count;
        int materials = body.Problem.Materials.Count;
        var sums = new Sums[rules];
        var byMaterial = new Vec3[rules * materials];
        for (int number = 0; number < body.Boundary.Faces.Length; number++)
        {
            BoundaryFace face = body.Boundary.Faces[number];
            if (!body.Block.Owned.Contains(face.Cell))
            {
                continue;
            }

            Index3 entries = Index3.Of(i => face.Rules[i] == BoundaryFace.NoRule ? -1 : body.Boundary.EntryOf(face.Rules[i]));
            for (int i = 0; i < 3; i++)
            {
                bool isNew = entries[i] >= 0 && (i == 0 || entries[i] != entries.X) && (i < 2 || entries.Z != entries.Y);
                if (isNew)
                {
                    Vec3 force = sums[entries[i]].Add(body.Grid, face, resultOf(number), j => entries[j] == entries[i]);
                    byMaterial[entries[i] * materials + body.MaterialOf(face.Cell).Entry] += force;
                }
            }
        }

        return Results(body, sums, byMaterial);
    }

    /// <summary>Collective. Adds the faces on which the entries hold a fluid in.</summary>
    /// <param name="moved">The values on those faces.</param>
    public static BoundaryResult[] WithLids(
        IReadOnlyList<BoundaryResult> solid, Body body, BoundaryValues moved, double[] pressures)
    {
        int materials = body.Problem.Materials.Count;
        var sums = new Sums[body.Problem.Boundaries.Count];
        var byMaterial = new Vec3[sums.Length * materials];
        var solidMeans = new Vec3[sums.Length];
        foreach (BoundaryResult result in solid)
        {
            solidMeans[result.Source.Entry] = result.MeanDisplacement;
            if (body.World.Rank == 0)
            {
                sums[result.Source.Entry] = result.Source.Sums;
                result.ForceByMaterial.ToArray().CopyTo(byMaterial, result.Source.Entry * materials);
            }
        }

        foreach ((BoundaryFace lid, int pore) in body.Pores!.Lids())
        {
            // A fluid's motion along the side is not known, and must not change the mean.
            int entry = body.Boundary.EntryOf(lid.Rules[lid.Side.Axis()]);
            double Motion(int i) => lid.Fixes(i) ? moved.On(lid.Cell, lid.Side, i).Mean : solidMeans[entry][i];
            var result = new FaceResult(
                FluidTotals.ForceOn(body.Grid, lid.Cell, lid.Side, pressures[pore]), Couple: default,
                body.Grid.FaceArea(lid.Cell, lid.Side.Axis()) * new Vec3(Motion(0), Motion(1), Motion(2)));
            byMaterial[entry * materials + body.MaterialOf(lid.Cell).Entry] +=
                sums[entry].Add(body.Grid, lid, result, i => lid.Rules[i] == lid.Rules[lid.Side.Axis()]);
        }

        return Results(body, sums, byMaterial);
    }

    // Collective. From this rank's shares.
    private static BoundaryResult[] Results(Body body, Sums[] sums, Vec3[] byMaterial)
    {
        int materials = body.Problem.Materials.Count;
        body.World.AllReduce(MemoryMarshal.Cast<Sums, double>(sums.AsSpan()), Reduction.Sum);
        body.World.AllReduce(MemoryMarshal.Cast<Vec3, double>(byMaterial.AsSpan()), Reduction.Sum);
        var results = new List<BoundaryResult>();
        for (int entry = 0; entry < sums.Length; entry++)
        {
            if (sums[entry].Area > 0)
            {
                Vec3[] forces = byMaterial[(entry * materials)..((entry + 1) * materials)];
                BoundaryResult result = Result(body.Grid, body.Problem.Boundaries[entry], sums[entry], forces);
                results.Add(result with { Source = (entry, sums[entry]) });
            }
        }

        return [.. results];
    }

    private static BoundaryResult Result(Grid grid, BoundaryRule rule, Sums sums, Vec3[] byMaterial)
    {
        double perArea = 1 / sums.Area;
        Vec3 centre = perArea * sums.Position;
        Vec3 displacement = perArea * sums.Displacement;

        // A twisted or bent end has a mean displacement that is small beside its faces' own, and is not moved as a whole.
        Vec3 prescribed = perArea * sums.Prescribed;
        bool isMoved = prescribed.Dot(prescribed) > 0.5 * perArea * sums.PrescribedSquares;
        bool isPushed = rule.Components[0]?.Kind == ConditionKind.Force && sums.Force.Dot(displacement) > 0;
        return new BoundaryResult(
            rule.Name, sums.Force, sums.Moment - centre.Cross(sums.Force), grid.Node(default) + centre, sums.Area, displacement,
            byMaterial)
        {
            PrescribedDisplacement = isMoved ? prescribed : default,
            Stiffness = isMoved ? sums.Force.Dot(prescribed) / prescribed.Dot(prescribed)
                : isPushed ? sums.Force.Dot(sums.Force) / sums.Force.Dot(displacement)
                : null,
            Side = CommonSide(perArea * sums.Normal),
        };
    }

    private static Side? CommonSide(Vec3 meanNormal)
    {
        for (int d = 0; d < 3; d++)
        {
            if (Math.Abs(meanNormal[d]) > 1 - 1e-9)
            {
                return Sides.Of(d, meanNormal[d] > 0);
            }
        }

        return null;
    }

    /// <summary>Integrals over an entry's faces. Positions and moments refer to the grid's first corner.</summary>
    internal struct Sums
    {
        public double Area;
        public Vec3 Position;
        public Vec3 Normal;
        public Vec3 Force;
        public Vec3 Moment;
        public Vec3 Displacement;
        public Vec3 Prescribed;
        public double PrescribedSquares;

        /// <summary>Returns the face's force in the components that the entry governs.</summary>
        public Vec3 Add(Grid grid, BoundaryFace face, FaceResult result, Func<int, bool> governs)
        {
            int d = face.Side.Axis();
            Vec3 force = default;
            Vec3 couple = default;
            Vec3 prescribed = default;
            for (int i = 0; i < 3; i++)
            {
                force = force.With(i, governs(i) ? result.Force[i] : 0);
                prescribed = prescribed.With(i, governs(i) && face.Fixes(i) ? result.Displacement[i] : 0);

                // The normal traction tilts the face. The other two twist it, which counts for the entry of the first.
                couple = couple.With(i, governs(i == d ? (d + 1) % 3 : d) ? result.Couple[i] : 0);
            }

            double area = grid.FaceArea(face.Cell, d);
            Vec3 position = grid.FaceCentre(face.Cell, face.Side) - grid.Node(default);
            Area += area;
            Position += area * position;
            Normal += Vec3.Along(d, face.Side.Sign() * area);
            Force += force;
            Moment += couple + position.Cross(force);
            Displacement += result.Displacement;
            Prescribed += prescribed;
            PrescribedSquares += prescribed.Dot(prescribed) / area;
            return force;
        }
    }
}
