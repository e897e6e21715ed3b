namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// The numbering at a vertex. Its cell c lies above it along the axis d if bit d of c is set. The quarter face 4d + q is
/// normal to d, and the two bits of q locate it along the axes s and t that follow d cyclically. The force on face f in
/// the direction d, s or t is unknown f, 12 + f or 24 + f: first the normal forces, then the shear forces.
/// MSMFE-0's rotation of the cell c about p, or the moment on it, follows at 36 + 8p + c.
/// </summary>
internal static class Quarters
{
    public const int Faces = 12;
    public const int Forces = 36;
    public const int ForcesAndMoments = 60;

    /// <summary>A bit for each of x, y and z, as of a face that is held in all directions.</summary>
    public const int AllComponents = 0b111;

    [MethodImpl(Inline)]
    public static int Next(int axis) => axis == 2 ? 0 : axis + 1;

    [MethodImpl(Inline)]
    public static int Previous(int axis) => axis == 0 ? 2 : axis - 1;

    [MethodImpl(Inline)]
    public static int Bit(int cell, int axis) => (cell >> axis) & 1;

    [MethodImpl(Inline)]
    public static int LowerCell(int face) => ((face & 1) << Next(face >> 2)) | (((face >> 1) & 1) << Previous(face >> 2));

    [MethodImpl(Inline)]
    public static int UpperCell(int face) => LowerCell(face) | (1 << (face >> 2));

    [MethodImpl(Inline)]
    public static int Face(int cell, int normal) => 4 * normal + Bit(cell, Next(normal)) + 2 * Bit(cell, Previous(normal));

    [MethodImpl(Inline)]
    public static int Force(int face, int component) => Faces * ((component - (face >> 2) + 3) % 3) + face;

    [MethodImpl(Inline)]
    public static int Moment(int cell, int about) => Forces + 8 * about + cell;

    /// <summary>Whether a quarter is a face of cell 7, and so has its whole face's spring against twisting.</summary>
    [MethodImpl(Inline)]
    public static bool CarriesTwist(int face) => (face & 3) == 3;

    /// <summary>The axis s of the tilt G_ds that <see cref="OuterCorners.Tilt"/> numbers. Its d is half of that.</summary>
    [MethodImpl(Inline)]
    public static int TiltAxis(int tilt) => (tilt & 1) == 0 ? Next(tilt >> 1) : Previous(tilt >> 1);

    /// <summary>
    /// The n-th of the eight shear forces that turn a cell about p. A rotation adds to the jumps that drive the first four
    /// with a minus sign, and to the others with a plus.
    /// </summary>
    [MethodImpl(Inline)]
    public static int PairForce(int p, int n) => n < 4 ? Faces + 4 * Next(p) + n : 2 * Faces + 4 * Previous(p) + n - 4;

    /// <summary><see cref="LowerCell"/> as a table, for loops.</summary>
    public static ReadOnlySpan<byte> LowerCells => [0, 2, 4, 6, 0, 4, 1, 5, 0, 1, 2, 3];

    /// <summary>By tilt G_ds: its index 3d + s in a 3×3 tensor.</summary>
    public static ReadOnlySpan<byte> TiltComponents => [1, 2, 5, 3, 6, 7];

    /// <summary>The unknown that gives σ_id at cell c's corner, at <c>[9c + 3i + d]</c>.</summary>
    public static ReadOnlySpan<byte> CornerForces => CornerForceTable;

    private static byte[] CornerForceTable { get; } = TabulateCornerForces();

    private static byte[] TabulateCornerForces()
    {
        byte[] table = new byte[72];
        for (int c = 0; c < 8; c++)
        {
            for (int i = 0; i < 3; i++)
            {
                for (int d = 0; d < 3; d++)
                {
                    table[9 * c + 3 * i + d] = (byte)Force(Face(c, d), i);
                }
            }
        }

        return table;
    }
}
