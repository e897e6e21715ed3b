using System.Numerics;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Elimination;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Stencils;

/// <summary>Finds the cells of a block without voids that have one common material all around them.</summary>
internal static class UniformRegions
{
    /// <summary>The highest label.</summary>
    public const int MostMaterials = 16;

    private const int Samples = 4096;
    private const double InverseGoldenRatio = 0.6180339887498949;

    /// <summary>By entry: a number from 1 for that material, or zero. Cells beyond the block's ghosts do not count.</summary>
    public static byte[] Label(MixedBody body)
    {
        CellBox inside = body.Block.Inside;
        byte[] labelOfKind = LabelCommonKinds(body);
        byte[] labels = new byte[body.Cells.Count];
        byte[] eroded = new byte[body.Cells.Count];
        int entry = 0;
        foreach (Index3 start in inside.Layer(Side.XMinus).Cells())
        {
            foreach (int kind in body.Materials.KindAt.AsSpan(body.Block.Padded.Offset(start), inside.Size.X))
            {
                labels[entry++] = labelOfKind[kind];
            }
        }

        // Along each axis in turn, a cell keeps its label only if both of its neighbours have the same.
        int step = 1;
        for (int d = 0; d < 3; d++)
        {
            labels.CopyTo(eroded, 0);
            for (int first = 0, length = step * (inside.Size[d] - 1); first < labels.Length; first += length + step)
            {
                KeepEqual(eroded.AsSpan(first, length), labels.AsSpan(first + step, length));
                KeepEqual(eroded.AsSpan(first + step, length), labels.AsSpan(first, length));
            }

            (labels, eroded) = (eroded, labels);
            step *= inside.Size[d];
        }

        return labels;
    }

    // The commonest kinds among some cells that the golden ratio scatters over the block.
    private static byte[] LabelCommonKinds(MixedBody body)
    {
        int[] kindAt = body.Materials.KindAt;
        int[] counts = new int[body.Materials.Kinds.Length];
        int[] sampled = new int[Samples];
        for (int n = 0; n < Samples; n++)
        {
            sampled[n] = kindAt[(long)(n * InverseGoldenRatio % 1 * kindAt.Length)];
            counts[sampled[n]]++;
        }

        byte[] labels = new byte[counts.Length];
        byte label = 0;
        for (int n = 0; n < MostMaterials; n++)
        {
            int commonest = sampled[0];
            foreach (int kind in sampled)
            {
                commonest = counts[kind] > counts[commonest] ? kind : commonest;
            }

            if (counts[commonest] > 0 && HasStencil(body, body.Materials.Kinds[commonest]))
            {
                label++;
                labels[commonest] = label;
            }

            counts[commonest] = 0;
        }

        return labels;
    }

    // The kernel needs a material that is its own mirror image along each axis: no shear may couple to another strain.
    private static bool IsMirrorSymmetric(ReadOnlySpan<double> voigt)
    {
        for (int shear = 3; shear < 6; shear++)
        {
            for (int other = 0; other < shear; other++)
            {
                if (voigt[6 * shear + other] != 0 || voigt[6 * other + shear] != 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static bool HasStencil(MixedBody body, in CellMaterial material)
    {
        if (material.Voigt is not null && !IsMirrorSymmetric(material.Voigt))
        {
            return false;
        }

        double softestShear = Math.Sqrt(body.Materials.Contrast) / body.Units.Modulus;
        return body.Tuning.MostStencilStiffnessRatio * material.Shear >= softestShear;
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
