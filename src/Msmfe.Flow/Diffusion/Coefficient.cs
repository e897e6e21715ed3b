using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Flow.Findings;

namespace Msmfe.Flow.Diffusion;

/// <summary>The diagonal tensor κ of a diffusion equation, from the materials.</summary>
internal static class Coefficient
{
    // A material's axis may miss the grid's by this angle, so that 1.5708 counts as a right angle.
    private const double NegligibleAngle = 1e-5;

    // An entry κ_ij counts as zero below this share of √(κ_ii κ_jj).
    private const double NegligibleCoupling = 1e-6;

    /// <summary>
    /// Collective. By axis and then by entry, ghosts included, in the user's units. Equal axes may share one array.
    /// </summary>
    /// <param name="key">The property's name in messages.</param>
    public static double[][] Sample(Body body, string key, Func<Material, IReadOnlyList<Formula>?> property) =>
        body.World.Together(() =>
        {
            bool isIsotropic = body.Problem.Materials.All(material => IsIsotropic(property(material)));
            double[] Along(int axis) => MaterialProperty.Sample(body, material => property(material)?[axis] ?? 0);
            double[] first = Along(0);
            double[][] values = isIsotropic ? [first, first, first] : [first, Along(1), Along(2)];
            Check(body, key, property, values);
            if (!isIsotropic && body.Problem.Materials.Any(material => material.Orientation is not null))
            {
                TurnToGrid(body, key, values);
            }

            return values;
        });

    private static bool IsIsotropic(IReadOnlyList<Formula>? values) =>
        values is null || (ReferenceEquals(values[0], values[1]) && ReferenceEquals(values[0], values[2]));

    private static void Check(Body body, string key, Func<Material, IReadOnlyList<Formula>?> property, double[][] values)
    {
        bool[] isMissing = [.. body.Problem.Materials.Select(material => property(material) is null)];
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            int listed = body.Materials.At(place).Entry;
            double least = Math.Min(values[0][entry], Math.Min(values[1][entry], values[2][entry]));
            if (isMissing[listed] || least < 0)
            {
                Material material = body.Problem.Materials[listed];
                CellPlace at = CellPlace.Of(body.Grid, cell);
                throw MsmfeException.BadInput(material.Origin, isMissing[listed]
                    ? new CoefficientMissing(key, material.Name, at)
                    : new CoefficientNegative(key, material.Name, at, least));
            }
        }
    }

    private static void TurnToGrid(Body body, string key, double[][] values)
    {
        Span<double> turn = stackalloc double[4];
        double[][] turns = new double[turn.Length][];
        for (int n = 0; n < turns.Length; n++)
        {
            turns[n] = MaterialProperty.Sample(body, material => material.Orientation?.Values.ElementAtOrDefault(n) ?? 0);
        }

        foreach ((Index3 cell, int place, int entry) in body.Cells.SolidIn(body.Block.Padded))
        {
            Material material = body.Problem.Materials[body.Materials.At(place).Entry];
            var own = new Vec3(values[0][entry], values[1][entry], values[2][entry]);
            if (material.Orientation is null || (own.X == own.Y && own.X == own.Z))
            {
                continue;
            }

            for (int n = 0; n < turn.Length; n++)
            {
                turn[n] = turns[n][entry];
            }

            // The map of materials has refused a turn that is zero.
            Vec3 turned = Diagonal(own, MaterialAxes.From(material.Orientation.Form, turn)!.Value)
                ?? throw MsmfeException.BadInput(
                    material.Origin, new CoefficientTurned(key, material.Name, CellPlace.Of(body.Grid, body.Grid.Wrap(cell))));
            for (int axis = 0; axis < 3; axis++)
            {
                values[axis][entry] = turned[axis];
            }
        }
    }

    // Of Σ κ_a e_a e_aᵀ over the material's axes e_a; null if that has other entries too.
    private static Vec3? Diagonal(Vec3 own, MaterialAxes axes)
    {
        Vec3 diagonal = default;
        Vec3 couplings = default;
        for (int a = 0; a < 3; a++)
        {
            var e = new Vec3(Snap(axes[a].X), Snap(axes[a].Y), Snap(axes[a].Z));
            double share = own[a] / e.Dot(e);
            diagonal += share * new Vec3(e.X * e.X, e.Y * e.Y, e.Z * e.Z);
            couplings += share * new Vec3(e.Y * e.Z, e.X * e.Z, e.X * e.Y);
        }

        for (int d = 0; d < 3; d++)
        {
            if (Math.Abs(couplings[d]) > NegligibleCoupling * Math.Sqrt(diagonal[(d + 1) % 3] * diagonal[(d + 2) % 3]))
            {
                return null;
            }
        }

        return diagonal;
    }

    private static double Snap(double component) => Math.Abs(component) < NegligibleAngle ? 0 : component;
}
