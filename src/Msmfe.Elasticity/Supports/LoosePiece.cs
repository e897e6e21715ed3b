using System.Runtime.InteropServices;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// A piece that can move, with the inertia M that it would have at unit density. Its free motions are orthonormal in M,
/// so the motion that a load would start is the sum of each times the load's work on it.
/// </summary>
internal sealed class LoosePiece
{
    private readonly Moments _moments;

    private LoosePiece(Body body, Restraint restraint, double volume, Vec3 centre, Moments moments)
    {
        Restraint = restraint;
        Volume = volume;
        Centre = centre;
        _moments = moments;
        Motions = Orthonormal(cellsTurn: true, negligible: 0);

        // Where cells have no rotation of their own, a row of them that turns about its axis does not move.
        NullMotions = !body.Problem.Traits.HasVertexRotations
            ? Motions
            : Orthonormal(cellsTurn: false, negligible: 1e-12 * volume * Math.Pow(body.Units.Length, 2));
    }

    public Restraint Restraint { get; }

    public double Volume { get; }

    public Vec3 Centre { get; }

    /// <summary>About the centre.</summary>
    public SpatialVector[] Motions { get; }

    /// <summary>Those that the unknowns can show, orthonormal in the unknowns' own inertia.</summary>
    public SpatialVector[] NullMotions { get; }

    public bool UnknownsCanTurn => Array.Exists(NullMotions, motion => motion.Angular != default);

    /// <summary>Collective. One for each member.</summary>
    public static LoosePiece[] Measure(Body body, Pieces pieces, Selection selection, Restraint[] restraints)
    {
        var masses = new Mass[selection.Members.Length];
        Visit((index, volume, position, _) =>
            masses[index] = new Mass(masses[index].Volume + volume, masses[index].FirstMoment + volume * position));
        selection.Sum(MemoryMarshal.Cast<Mass, double>(masses.AsSpan()), 4);
        Vec3[] centres = Array.ConvertAll(masses, mass => 1 / mass.Volume * mass.FirstMoment);

        var moments = new Moments[masses.Length];
        Visit((index, volume, position, widths) =>
        {
            Vec3 r = position - centres[index];
            Moments sum = moments[index];
            moments[index] = new Moments(
                sum.Squares + volume * new Vec3(r.X * r.X, r.Y * r.Y, r.Z * r.Z),
                sum.Products + volume * new Vec3(r.Y * r.Z, r.X * r.Z, r.X * r.Y),
                sum.Own + volume * OwnInertia(widths));
        });
        selection.Sum(MemoryMarshal.Cast<Moments, double>(moments.AsSpan()), 9);
        return [.. selection.Members.Select((fragment, index) =>
            new LoosePiece(body, restraints[fragment], masses[index].Volume, centres[index], moments[index]))];

        void Visit(Action<int, double, Vec3, Vec3> visit)
        {
            if (masses.Length == 0)
            {
                return;
            }

            foreach ((Index3 cell, int place, _) in body.Cells.Owned)
            {
                if (selection.IndexOf(pieces.FragmentAt[place]) is var index and >= 0)
                {
                    Vec3 widths = body.Grid.Widths(cell);
                    Vec3 position = body.Grid.Centre(cell) + pieces.Shift(pieces.FragmentAt[place]);
                    visit(index, widths.X * widths.Y * widths.Z, position, widths);
                }
            }
        }
    }

    /// <summary>A cell's moments of inertia about its own centre, over its volume.</summary>
    public static Vec3 OwnInertia(Vec3 widths) =>
        1.0 / 12 * SumsOfOthers(new(widths.X * widths.X, widths.Y * widths.Y, widths.Z * widths.Z));

    /// <summary>The part of a load that the supports cannot take, as a force.</summary>
    public double Imbalance(SpatialVector load) => Math.Sqrt(Volume * Motions.Sum(motion => Math.Pow(motion.Dot(load), 2)));

    private static Vec3 SumsOfOthers(Vec3 v) => new(v.Y + v.Z, v.X + v.Z, v.X + v.Y);

    // Gram–Schmidt on the free motions, in the inner product of the inertia. It drops those that have next to none.
    private SpatialVector[] Orthonormal(bool cellsTurn, double negligible)
    {
        Vec3 diagonal = SumsOfOthers(_moments.Squares) + (cellsTurn ? _moments.Own : default);
        Vec3 products = _moments.Products;
        SpatialVector Momentum(SpatialVector motion)
        {
            Vec3 w = motion.Angular;
            return new SpatialVector(Volume * motion.Linear, new Vec3(
                diagonal.X * w.X - products.Z * w.Y - products.Y * w.Z,
                diagonal.Y * w.Y - products.Z * w.X - products.X * w.Z,
                diagonal.Z * w.Z - products.Y * w.X - products.X * w.Y));
        }

        var basis = new List<SpatialVector>();
        foreach (SpatialVector candidate in Restraint.FreeMotions(Centre))
        {
            SpatialVector motion = basis.Aggregate(candidate, (rest, earlier) => rest - rest.Dot(Momentum(earlier)) * earlier);
            double square = motion.Dot(Momentum(motion));
            if (square > negligible * motion.Angular.Length)
            {
                basis.Add(1 / Math.Sqrt(square) * motion);
            }
        }

        return [.. basis];
    }

    private readonly record struct Mass(double Volume, Vec3 FirstMoment);

    /// <summary>Of the cells' centres, ∫(x², y², z²) and ∫(yz, xz, xy); and what the cells add about their own centres.</summary>
    private readonly record struct Moments(Vec3 Squares, Vec3 Products, Vec3 Own);
}
