using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>
/// The displacement of one solve, and the stress that follows from it in each cell, as <see cref="Modes"/> in the solver's units.
/// It does not need the system's native memory, and so may outlive it.
/// </summary>
/// <param name="displacement">On the nodes, with its ghosts. Under a mean strain it is the fluctuation.</param>
internal sealed class ElementFields(TrilinearSolve solve, CellVector<double> displacement)
{
    private readonly Stiffnesses _stiffnesses = solve.System.Stiffnesses;
    private readonly Prestress _prestress = solve.Prestress;

    public Body Body { get; } = solve.Body;

    public NodeNumbering Nodes { get; } = solve.System.Nodes;

    public CellVector<double> Displacement => displacement;

    /// <summary>Half the curl of a displacement, at a point with these local coordinates.</summary>
    [MethodImpl(Inline)]
    public static Vec3 Rotation(ReadOnlySpan<Vec3> modes, Vec3 local, Vec3 inverseHalfWidths)
    {
        Vec3 x = inverseHalfWidths.X * (modes[1] + local.Y * modes[3] + local.Z * (modes[5] + local.Y * modes[7]));
        Vec3 y = inverseHalfWidths.Y * (modes[2] + local.X * modes[3] + local.Z * (modes[6] + local.X * modes[7]));
        Vec3 z = inverseHalfWidths.Z * (modes[4] + local.X * modes[5] + local.Y * (modes[6] + local.X * modes[7]));
        return 0.5 * new Vec3(y.Z - z.Y, z.X - x.Z, x.Y - y.X);
    }

    /// <summary>Turns the modes of a tensor into its values at the corners.</summary>
    public static void ToCorners(Span<SymmetricTensor> values)
    {
        for (int bit = 1; bit < Modes.Count; bit *= 2)
        {
            for (int c = bit; c < Modes.Count; c = (c + 1) | bit)
            {
                SymmetricTensor rise = values[c];
                values[c] = values[c - bit] + rise;
                values[c - bit] -= rise;
            }
        }
    }

    /// <summary>The same for a vector.</summary>
    public static void ToCorners(Span<Vec3> values)
    {
        for (int bit = 1; bit < Modes.Count; bit *= 2)
        {
            for (int c = bit; c < Modes.Count; c = (c + 1) | bit)
            {
                Vec3 rise = values[c];
                values[c] = values[c - bit] + rise;
                values[c - bit] -= rise;
            }
        }
    }

    /// <summary>Of one cell that touches this rank's nodes. For all cells, <see cref="Elements.ReadModes"/> is faster.</summary>
    public void ReadModes(int place, Span<Vec3> modes)
    {
        for (int c = 0; c < Modes.Count; c++)
        {
            modes[c] = 0.125 * displacement.VectorAt(Nodes.NodeOf(place, c));
        }

        for (int bit = 1; bit < Modes.Count; bit *= 2)
        {
            for (int c = bit; c < Modes.Count; c = (c + 1) | bit)
            {
                Vec3 upper = modes[c];
                modes[c] = upper - modes[c - bit];
                modes[c - bit] += upper;
            }
        }
    }

    /// <summary>The modes of the total stress C ε + σ* in such a cell.</summary>
    public void ReadStress(Index3 cell, Span<SymmetricTensor> stress)
    {
        Span<Vec3> modes = stackalloc Vec3[Modes.Count];
        int place = Body.Block.Padded.Offset(cell);
        ReadModes(place, modes);
        StressOf(modes, Body.Sizes.InverseHalfWidths(cell), place, stress);
    }

    /// <summary>The same from the modes of the cell's displacement.</summary>
    public void StressOf(ReadOnlySpan<Vec3> modes, Vec3 inverseHalfWidths, int place, Span<SymmetricTensor> stress)
    {
        int kind = Body.Materials.KindAt[place];
        for (int mode = 0; mode < Modes.Count - 1; mode++)
        {
            stress[mode] = _stiffnesses.Stress(kind, Modes.Strain(modes, mode, inverseHalfWidths));
        }

        stress[Modes.Count - 1] = default;
        for (int mode = 0; mode < _prestress.ModeCount; mode++)
        {
            stress[mode] += _prestress.Of(place, Body.Cells.EntryAt[place], mode);
        }
    }

    /// <summary>½ σ : Aσ in the cell at a place.</summary>
    [MethodImpl(Inline)]
    public double EnergyDensity(int place, SymmetricTensor stress) =>
        0.5 * Body.Units.Modulus * Hooke.Work(Body.Materials.At(place), stress);

    /// <summary>The mean energy density of all the modes of a stress but its mean.</summary>
    public double VaryingEnergyDensity(int place, ReadOnlySpan<SymmetricTensor> stress)
    {
        double sum = 0;
        for (int mode = 1; mode < Modes.Count; mode++)
        {
            sum += Modes.MeanSquare(mode) * EnergyDensity(place, stress[mode]);
        }

        return sum;
    }
}
