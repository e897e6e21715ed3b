using System.Numerics;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Finds the cells of a block without voids that have one common material all around them.</summary>
internal static class UniformRegions
{
    public const int MostMaterials = 16;

    // Only the vertex kernel's rounding errors are in equilibrium. A stencil's would pin a much stiffer body that should float.
    public const double MostStiffnessRatio = 1e4;

    /// <summary>By entry: a number from 1 for that material, or zero. Cells beyond the block's ghosts do not count.</summary>
    public static byte[] Label(MixedBody body)
    {
        CellBox inside = body.Block.Inside;
        byte[] labelOfKind = LabelCommonKinds(body), labels = new byte[body.Cells.Count], eroded = new byte[body.Cells.Count];
        int entry = 0;
        foreach (Index3 start in inside.Layer(Side.XMinus).Cells())
        {
            foreach (int kind in body.Materials.KindAt.AsSpan(body.Block.Padded.Offset(start), inside.Size.X))
            {
                labels[entry++] = labelOfKind[kind];
            }
        }

        for (int d = 0, step = 1; d < 3; step *= inside.Size[d++])
        {
            labels.CopyTo(eroded, 0);
            for (int first = 0, length = step * (inside.Size[d] - 1); first < labels.Length; first += length + step)
            {
                KeepEqual(eroded.AsSpan(first, length), labels.AsSpan(first + step, length));
                KeepEqual(eroded.AsSpan(first + step, length), labels.AsSpan(first, length));
            }

            (labels, eroded) = (eroded, labels);
        }

        return labels;
    }

    // The commonest kinds among some cells that the golden ratio scatters over the block.
    private static byte[] LabelCommonKinds(MixedBody body)
    {
        int[] kindAt = body.Materials.KindAt;
        var counts = new Dictionary<int, int>();
        const int Samples = 4096;
        for (long n = 0; n < Samples; n++)
        {
            int kind = kindAt[(long)(n * 0.6180339887498949 % 1 * kindAt.Length)];
            counts[kind] = counts.GetValueOrDefault(kind) + 1;
        }

        byte[] labels = new byte[body.Materials.Kinds.Length];
        byte label = 0;
        foreach ((int kind, _) in counts.OrderByDescending(pair => pair.Value).Take(MostMaterials))
        {
            labels[kind] = HasStencil(body, body.Materials.Kinds[kind]) ? ++label : (byte)0;
        }

        return labels;
    }

    // The kernel needs a material that is its own mirror image along each axis.
    private static bool HasStencil(MixedBody body, in CellMaterial material)
    {
        for (int n = 0; n < material.Voigt?.Length; n++)
        {
            if (n / 6 != n % 6 && Math.Max(n / 6, n % 6) >= 3 && material.Voigt[n] != 0)
            {
                return false;
            }
        }

        double softestShear = Math.Sqrt(body.Materials.Contrast) / body.Units.Modulus;
        return MostStiffnessRatio * material.Shear >= softestShear;
    }

    private static void KeepEqual(Span<byte> labels, ReadOnlySpan<byte> neighbours)
    {
        int n = 0;
        for (; n <= labels.Length - Vector<byte>.Count; n += Vector<byte>.Count)
        {
            var own = new Vector<byte>(labels[n..]);
            (own & Vector.Equals(own, new Vector<byte>(neighbours[n..]))).CopyTo(labels[n..]);
        }

        for (; n < labels.Length; n++)
        {
            labels[n] = labels[n] == neighbours[n] ? labels[n] : (byte)0;
        }
    }
}
