using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Brackets;

/// <summary>When a mixed solve is followed by its bracket.</summary>
internal enum BracketChoice
{
    Never,

    /// <summary>Where the body has voids or its stiffness jumps, and as long as that is cheap.</summary>
    WhereRough,
    Always,
}

internal static class Roughness
{
    /// <summary>Collective. Whether the body has voids, or two neighbours whose stiffness differs markedly.</summary>
    public static bool IsRough(this Body body) => body.Cells.HasVoids || body.World.Any(HasJump(body));

    private static bool HasJump(Body body)
    {
        MaterialMap materials = body.Materials;
        if (materials.Kinds.Length < 2)
        {
            return false;
        }

        Index3 strides = body.Block.Strides;
        foreach ((_, int place, _) in body.Cells.Owned)
        {
            for (int d = 0; d < 3; d++)
            {
                int next = place + strides[d];
                if (materials.KindAt[place] != materials.KindAt[next] && body.Cells.EntryAt[next] >= 0
                    && Differ(materials.At(place), materials.At(next)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static bool Differ(in CellMaterial a, in CellMaterial b)
    {
        bool differ = Differ(a.Shear, b.Shear) || Differ(a.Bulk, b.Bulk);
        if ((a.Voigt ?? b.Voigt) is not null)
        {
            for (int d = 0; d < 3; d++)
            {
                differ |= Differ(a.Normal(d), b.Normal(d)) || Differ(a.PairShear(d), b.PairShear(d));
            }
        }

        return differ;
    }

    [MethodImpl(Inline)]
    private static bool Differ(double a, double b) => a > BracketTuning.Jump * b || b > BracketTuning.Jump * a;
}
