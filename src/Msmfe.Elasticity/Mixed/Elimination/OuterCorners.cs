using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// Where a cell's tilt ∂u_d/∂x_s is poorly known. The corners on one of its faces normal to s are outer if the d-component is a
/// traction there, but not on the opposite face.
/// </summary>
internal static class OuterCorners
{
    /// <summary>Numbers a cell's six tilts: that of its faces normal to d, along the next axis or else the one after.</summary>
    [MethodImpl(Inline)]
    public static int Tilt(int d, int s) => 2 * d + (s - d + 2) % 3;

    /// <summary>The bit that marks a tilt's corners at the cell's lower end along s, or with 1 at its upper end.</summary>
    [MethodImpl(Inline)]
    public static int Bit(int tilt, int upper) => 6 * upper + tilt;

    /// <summary>Collective. Each cell's bits, by place.</summary>
    public static ushort[] Find(Body body)
    {
        ushort[] marks = new ushort[body.Block.Padded.Count];
        foreach ((Index3 cell, int place, _) in body.Cells.Owned)
        {
            if (body.Cells.IsOnSurface(place))
            {
                marks[place] = Of(body, cell, place);
            }
        }

        body.Block.CreateHalo(null, sizeof(ushort)).Update<ushort>(marks);
        return marks;
    }

    // A bit for each component. Springs that are softer than the half cell in shear act more as a traction than as a support.
    private static int Tractions(Body body, Index3 cell, Side face)
    {
        int tractions = ~body.Boundary.Held(cell, face);
        Vec3 give = body.Boundary.Give(cell, face);
        double ownGive = body.Grid.Widths(cell)[face.Axis()] * body.MaterialOf(cell).Shear;
        for (int i = 0; i < 3; i++)
        {
            tractions |= give[i] > ownGive ? 1 << i : 0;
        }

        return tractions;
    }

    private static ushort Of(Body body, Index3 cell, int place)
    {
        int marks = 0;
        for (int s = 0; s < 3; s++)
        {
            int step = body.Block.Strides[s];
            int tractionsBelow = body.Cells.EntryAt[place - step] < 0 ? Tractions(body, cell, Sides.Of(s, false)) : 0;
            int tractionsAbove = body.Cells.EntryAt[place + step] < 0 ? Tractions(body, cell, Sides.Of(s, true)) : 0;
            for (int d = 0; d < 3; d++)
            {
                if (d != s && (((tractionsBelow ^ tractionsAbove) >> d) & 1) == 1)
                {
                    marks |= 1 << Bit(Tilt(d, s), (tractionsAbove >> d) & 1);
                }
            }
        }

        return (ushort)marks;
    }
}
