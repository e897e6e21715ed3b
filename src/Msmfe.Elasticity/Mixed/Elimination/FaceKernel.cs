using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// An operator close to MSMFE-0's, for the preconditioner of isotropic cells that are nearly cubes. Its springs are stretched by
/// the rotations alone, and not by the shear strains. Only the normal forces then belong to a vertex. The shear forces and the
/// springs belong to whole faces, so each vertex treats the three faces of its cell 7, and skips the springs' factors.
/// </summary>
/// <remarks>
/// The values are the twelve normal forces, and then five for each face: the forces along the axes s and t that follow its
/// normal d, and the moments about d, s and t on the cell below it. The moments about x, y and z on the cell 7 come last.
/// </remarks>
internal static unsafe class FaceKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int AcrossX = Quarters.Faces;
    private const int AcrossY = AcrossX + 5;
    private const int AcrossZ = AcrossY + 5;
    private const int OnLastCell = AcrossZ + 5;

    // E / 2μ = 1 + ν, for the springs against bending. From 1 to 1.7, a bone's iterations change by one.
    private const double YoungOverShear = 1.3;

    /// <summary>Writes the normal jumps, and the faces' forces and moments.</summary>
    /// <param name="normal">By quarter face: κ of the normal force.</param>
    public static void TakeJumps(
        VertexBatch* batch, byte* unknowns, long stride, TLanes* normal, ShearForces<TLanes> shear, TLanes* values)
    {
        TakeDisplacements(batch, unknowns, stride, values);
        SolveFaces(batch, unknowns + 3 * stride, stride, normal, shear, values);
    }

    /// <summary>As <see cref="CellSums{TLanes}"/>, for the four cells below the vertex along x.</summary>
    public static void SumBelow(VertexBatch* batch, TLanes* f, byte* sums, long stride, TLanes* factor)
    {
        var cells = new FourCells<TLanes>(batch, 0, *factor);
        TLanes* x = f + AcrossX;
        TLanes zero = default;
        cells.Add(sums, zero - f[0], zero - f[1], zero - f[2], zero - f[3]);
        cells.Add(sums + stride, zero - f[4], f[4], zero - f[5], f[5] - x[0]);
        cells.Add(sums + 2 * stride, zero - f[8], zero - f[10], f[8], f[10] - x[1]);
        cells.AddTo(sums + 3 * stride, 3, x[2]);
        cells.AddTo(sums + 4 * stride, 3, x[3]);
        cells.AddTo(sums + 5 * stride, 3, x[4]);
    }

    /// <summary>As <see cref="CellSums{TLanes}"/>, for the four cells above the vertex along x.</summary>
    public static void SumAbove(VertexBatch* batch, TLanes* f, byte* sums, long stride, TLanes* factor)
    {
        var cells = new FourCells<TLanes>(batch, 1, *factor);
        TLanes* x = f + AcrossX, y = f + AcrossY, z = f + AcrossZ, last = f + OnLastCell;
        TLanes zero = default;
        cells.Add(sums, f[0], f[1] - z[0], f[2] - y[1], f[3] + z[0] + y[1]);
        cells.Add(sums + stride, zero - f[6], f[6] - z[1], zero - f[7], f[7] + x[0] + z[1]);
        cells.Add(sums + 2 * stride, zero - f[9], zero - f[11], f[9] - y[0], f[11] + x[1] + y[0]);
        cells.AddToLastThree(sums + 3 * stride, z[3], y[4], last[0]);
        cells.AddToLastThree(sums + 4 * stride, z[4], y[2], last[1]);
        cells.AddToLastThree(sums + 5 * stride, z[2], y[3], last[2]);
    }

    private static void TakeDisplacements(VertexBatch* batch, byte* u, long stride, TLanes* values)
    {
        CellLanes<TLanes> c0 = new(batch, u, 0), c1 = new(batch, u, 1), c2 = new(batch, u, 2), c3 = new(batch, u, 3);
        CellLanes<TLanes> c4 = new(batch, u, 4), c5 = new(batch, u, 5), c6 = new(batch, u, 6), c7 = new(batch, u, 7);
        long y = stride, z = 2 * stride;
        TLanes* onX = values + AcrossX, onY = values + AcrossY, onZ = values + AcrossZ;
        TakeDisplacement(c0[0], c1[0], c2[0], c3[0], c4[0], c5[0], c6[0], c7[0], values, onY, onZ);
        TakeDisplacement(c0[y], c2[y], c4[y], c6[y], c1[y], c3[y], c5[y], c7[y], values + 4, onZ, onX);
        TakeDisplacement(c0[z], c4[z], c1[z], c5[z], c2[z], c6[z], c3[z], c7[z], values + 8, onX, onY);
    }

    // The component d jumps across its own quarter faces, and across the cell 7's faces normal to the two axes that follow d.
    // The bits of v0 to v7 are d and those axes.
    [MethodImpl(Inline)]
    private static void TakeDisplacement(
        TLanes v0, TLanes v1, TLanes v2, TLanes v3, TLanes v4, TLanes v5, TLanes v6, TLanes v7, TLanes* normal, TLanes* nextFace,
        TLanes* lastFace)
    {
        normal[0] = v1 - v0;
        normal[1] = v3 - v2;
        normal[2] = v5 - v4;
        normal[3] = v7 - v6;
        nextFace[1] = v7 - v5;
        lastFace[0] = v7 - v3;
    }

    private static void SolveFaces(
        VertexBatch* batch, byte* rotations, long stride, TLanes* normal, ShearForces<TLanes> shear, TLanes* values)
    {
        CellLanes<TLanes> c3 = new(batch, rotations, 3), c5 = new(batch, rotations, 5);
        CellLanes<TLanes> c6 = new(batch, rotations, 6), c7 = new(batch, rotations, 7);
        long y = stride, z = 2 * stride;
        TLanes turnX = c7[0], turnY = c7[y], turnZ = c7[z];
        var widths = (TLanes*)batch->Factors;
        var onX = new Face(widths, normal, shear, 0, c6[0], c6[y], c6[z], turnX, turnY, turnZ, values + AcrossX);
        var onY = new Face(widths, normal, shear, 1, c5[y], c5[z], c5[0], turnY, turnZ, turnX, values + AcrossY);
        var onZ = new Face(widths, normal, shear, 2, c3[z], c3[0], c3[y], turnZ, turnX, turnY, values + AcrossZ);
        values[OnLastCell] = onX.AboutD + onY.AboutT + onZ.AboutS;
        values[OnLastCell + 1] = onX.AboutS + onY.AboutD + onZ.AboutT;
        values[OnLastCell + 2] = onX.AboutT + onY.AboutS + onZ.AboutD;
    }

    /// <summary>The moments that the face normal to d puts on the cell 7. Making it turns two jumps into five values.</summary>
    private readonly struct Face
    {
        public readonly TLanes AboutD;
        public readonly TLanes AboutS;
        public readonly TLanes AboutT;

        // With a quarter's κ, the face has 4κ against sliding, 4κ (1 + ν) h_s²/3 against tilting along s, and 4κ h²/3 against
        // twisting, where h is the lesser of the half widths h_s and h_t.
        [MethodImpl(Inline)]
        public Face(
            TLanes* widths, TLanes* normal, ShearForces<TLanes> shear, int d, TLanes lowerD, TLanes lowerS, TLanes lowerT,
            TLanes upperD, TLanes upperS, TLanes upperT, TLanes* values)
        {
            TLanes zero = default, four = TLanes.All(4), below = widths[2 * d], above = widths[2 * d + 1];
            TLanes first = shear.First[4 * d + 3], second = shear.Second[4 * d + 3];
            TLanes alongS = four * first * (values[0] - TLanes.MulAdd(below, lowerT, above * upperT));
            TLanes alongT = four * second * TLanes.MulAdd(below, lowerS, TLanes.MulAdd(above, upperS, values[1]));

            TLanes s = widths[2 * Quarters.Next(d) + 1], t = widths[2 * Quarters.Previous(d) + 1], ss = s * s, tt = t * t;
            TLanes bending = TLanes.All(4 * YoungOverShear / 3) * normal[4 * d + 3];
            TLanes twist = TLanes.All(4.0 / 3) * TLanes.Min(first, second) * TLanes.Min(ss, tt) * (upperD - lowerD);
            TLanes bendS = bending * tt * (upperS - lowerS), bendT = bending * ss * (upperT - lowerT);
            values[0] = alongS;
            values[1] = alongT;
            values[2] = zero - twist;
            values[3] = below * alongT - bendS;
            values[4] = zero - TLanes.MulAdd(below, alongS, bendT);
            AboutD = twist;
            AboutS = TLanes.MulAdd(above, alongT, bendS);
            AboutT = bendT - above * alongS;
        }
    }
}
