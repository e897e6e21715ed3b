using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// A vertex's mass matrix M in a <see cref="VertexPattern"/>, which is summed and then factored in place.
/// MSMFE-1 borders it with the moment arms C, as [M C; Cᵀ 0], so that the forces have no moment.
/// </summary>
/// <param name="entries">Zeros at first.</param>
internal readonly unsafe struct AnisotropicMatrix<TLanes>(VertexPattern pattern, TLanes* entries)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int BlockSize = VertexPattern.BlockSize;

    /// <summary>Adds a corner's h_d h_e A_id,je / volume, between the force i on its face d and j on its face e.</summary>
    /// <param name="s">Its 6×6 compliance, of which the lower triangle is read.</param>
    /// <param name="gain">What a <see cref="Softening"/> adds to its bulk compliance.</param>
    public void AddCorner(int c, TLanes* halfWidths, TLanes* s, TLanes gain)
    {
        TLanes hx = halfWidths[c & 1], hy = halfWidths[2 + Quarters.Bit(c, 1)], hz = halfWidths[4 + Quarters.Bit(c, 2)];
        TLanes perVolume = TLanes.Inverse(hx * hy * hz);
        int x = Quarters.Face(c, 0), y = Quarters.Face(c, 1), z = Quarters.Face(c, 2);

        // A as a tensor. With its skew part, σ_ij makes 1/(2μ_ij) of the strain ij and none of the strain ji.
        TLanes half = TLanes.All(0.5), quarter = TLanes.All(0.25), swelling = TLanes.All(1.0 / 3) * gain, zero = default;
        TLanes a00 = s[0] + swelling, a10 = s[6] + swelling, a11 = s[7] + swelling;
        TLanes a20 = s[12] + swelling, a21 = s[13] + swelling, a22 = s[14] + swelling;
        TLanes a30 = half * s[18], a31 = half * s[19], a32 = half * s[20], a33 = half * s[21];
        TLanes a40 = half * s[24], a41 = half * s[25], a42 = half * s[26], a43 = quarter * s[27], a44 = half * s[28];
        TLanes a50 = half * s[30], a51 = half * s[31], a52 = half * s[32], a53 = quarter * s[33], a54 = quarter * s[34];
        TLanes a55 = half * s[35];

        // The forces on the faces x, y and z are the Voigt components (0, 5, 4), (5, 1, 3) and (4, 3, 2).
        AddDiagonal(Block(x, x), perVolume * hx * hx, a00, a50, a55, a40, a54, a44);
        AddDiagonal(Block(y, y), perVolume * hy * hy, a55, a51, a11, a53, a31, a33);
        AddDiagonal(Block(z, z), perVolume * hz * hz, a44, a43, a33, a42, a32, a22);
        WriteBlock(Block(y, x), perVolume * hy * hx, a50, zero, a54, a10, a51, a41, a30, a53, a43);
        WriteBlock(Block(z, x), perVolume * hz * hx, a40, a54, zero, a30, a53, a43, a20, a52, a42);
        WriteBlock(Block(z, y), perVolume * hz * hy, a54, a41, a43, a53, a31, zero, a52, a21, a32);
    }

    /// <summary>Adds what the springs of supports yield.</summary>
    public void AddSupports(VertexCompliance<TLanes> vertex)
    {
        for (int face = 0; face < Quarters.Faces; face++)
        {
            for (int i = 0; i < 3; i++)
            {
                Block(face, face)[i * (i + 3) / 2] += vertex.Give[Quarters.Force(face, i)] * vertex.InverseAreas[face];
            }
        }
    }

    /// <param name="arms">As <see cref="VertexCompliance{TLanes}.MomentArms"/>.</param>
    public void WriteMomentArms(TLanes* arms)
    {
        for (int p = 0; p < 3; p++, arms += 8)
        {
            int s = Quarters.Next(p), t = Quarters.Previous(p);
            for (int n = 0; n < 4; n++)
            {
                Block(Quarters.Faces, 4 * s + n)[3 * p + t] = arms[n];
                Block(Quarters.Faces, 4 * t + n)[3 * p + s] = arms[4 + n];
            }
        }
    }

    /// <summary>Leaves D⁻¹ and −L. A zero in place of a prescribed force's inverse pivot takes it out of the system.</summary>
    /// <param name="free">As <see cref="VertexCompliance{TLanes}.Free"/>.</param>
    /// <param name="columns">Where to stop. The columns from there on are left as they are.</param>
    public void Factor(TLanes* free, int columns)
    {
        TLanes one = TLanes.All(1);
        fixed (int* allRows = pattern.Rows, starts = pattern.Starts, offsets = pattern.Offsets)
        {
            for (int node = 0; node < columns; node++)
            {
                TLanes* diagonal = entries + offsets[(VertexPattern.MostNodes + 1) * node];
                if (node < Quarters.Faces)
                {
                    Invert(diagonal, free[Quarters.Force(node, 0)], free[Quarters.Force(node, 1)], free[Quarters.Force(node, 2)]);
                }
                else
                {
                    Invert(diagonal, one, one, one);
                }

                EliminateColumn(entries, diagonal, allRows + starts[node], starts[node + 1] - starts[node], offsets, columns);
            }
        }
    }

    // From the bottom up, since a block's multipliers overwrite it, and the blocks below it need it as it was.
    private static void EliminateColumn(TLanes* entries, TLanes* d, int* rows, int count, int* offsets, int columns)
    {
        TLanes* column = d + VertexPattern.DiagonalSize;
        for (int n = count - 1; n >= 0; n--)
        {
            TLanes* a = column + BlockSize * n;
            int* inRow = offsets + VertexPattern.MostNodes * rows[n];
            var w0 = new Multipliers(a, d);
            var w1 = new Multipliers(a + 3, d);
            var w2 = new Multipliers(a + 6, d);
            TLanes* target = entries + inRow[rows[n]];
            if (rows[n] < columns)
            {
                target[0] = w0.Add(a, target[0]);
                target[1] = w1.Add(a, target[1]);
                target[2] = w1.Add(a + 3, target[2]);
                target[3] = w2.Add(a, target[3]);
                target[4] = w2.Add(a + 3, target[4]);
                target[5] = w2.Add(a + 6, target[5]);
            }

            w0.Store(a);
            w1.Store(a + 3);
            w2.Store(a + 6);
            TLanes* b = column;
            for (int m = 0; m < n && rows[m] < columns; m++, b += BlockSize)
            {
                target = entries + inRow[rows[m]];
                Update(w0, w1, w2, b, target);
                Update(w0, w1, w2, b + 3, target + 1);
                Update(w0, w1, w2, b + 6, target + 2);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Update(Multipliers w0, Multipliers w1, Multipliers w2, TLanes* row, TLanes* column)
    {
        TLanes x = row[0], y = row[1], z = row[2];
        column[0] = w0.Add(x, y, z, column[0]);
        column[3] = w1.Add(x, y, z, column[3]);
        column[6] = w2.Add(x, y, z, column[6]);
    }

    // By the block's own L D Lᵀ. The rows of its L⁻¹ are (1, 0, 0), (l, 1, 0) and (g, m, 1).
    private static void Invert(TLanes* d, TLanes free0, TLanes free1, TLanes free2)
    {
        TLanes zero = default, d10 = d[1], d20 = d[3];
        TLanes p0 = free0 * TLanes.Inverse(d[0]), l = (zero - d10) * p0, k = (zero - d20) * p0;
        TLanes p1 = free1 * TLanes.Inverse(TLanes.MulAdd(l, d10, d[2])), d21 = TLanes.MulAdd(k, d10, d[4]), m = (zero - d21) * p1;
        TLanes p2 = free2 * TLanes.Inverse(TLanes.MulAdd(m, d21, TLanes.MulAdd(k, d20, d[5]))), g = TLanes.MulAdd(l, m, k);
        d[0] = TLanes.MulAdd(g * g, p2, TLanes.MulAdd(l * l, p1, p0));
        d[1] = TLanes.MulAdd(g * m, p2, l * p1);
        d[2] = TLanes.MulAdd(m * m, p2, p1);
        d[3] = g * p2;
        d[4] = m * p2;
        d[5] = p2;
    }

    [MethodImpl(Inline)]
    private static void AddDiagonal(
        TLanes* d, TLanes scale, TLanes a00, TLanes a10, TLanes a11, TLanes a20, TLanes a21, TLanes a22)
    {
        d[0] = TLanes.MulAdd(scale, a00, d[0]);
        d[1] = TLanes.MulAdd(scale, a10, d[1]);
        d[2] = TLanes.MulAdd(scale, a11, d[2]);
        d[3] = TLanes.MulAdd(scale, a20, d[3]);
        d[4] = TLanes.MulAdd(scale, a21, d[4]);
        d[5] = TLanes.MulAdd(scale, a22, d[5]);
    }

    // Two faces have only one cell in common, so no other corner adds to this block.
    [MethodImpl(Inline)]
    private static void WriteBlock(
        TLanes* b, TLanes scale, TLanes a00, TLanes a01, TLanes a02, TLanes a10, TLanes a11, TLanes a12,
        TLanes a20, TLanes a21, TLanes a22)
    {
        b[0] = scale * a00;
        b[1] = scale * a01;
        b[2] = scale * a02;
        b[3] = scale * a10;
        b[4] = scale * a11;
        b[5] = scale * a12;
        b[6] = scale * a20;
        b[7] = scale * a21;
        b[8] = scale * a22;
    }

    [MethodImpl(Inline)]
    private TLanes* Block(int row, int column) => entries + pattern.Offsets[VertexPattern.MostNodes * row + column];

    /// <summary>A row of −L: a row of a block, times −D⁻¹.</summary>
    private readonly struct Multipliers
    {
        private readonly TLanes _x;
        private readonly TLanes _y;
        private readonly TLanes _z;

        [MethodImpl(Inline)]
        public Multipliers(TLanes* row, TLanes* d)
        {
            TLanes zero = default, x = zero - row[0], y = zero - row[1], z = zero - row[2];
            _x = TLanes.MulAdd(x, d[0], TLanes.MulAdd(y, d[1], z * d[3]));
            _y = TLanes.MulAdd(x, d[1], TLanes.MulAdd(y, d[2], z * d[4]));
            _z = TLanes.MulAdd(x, d[3], TLanes.MulAdd(y, d[4], z * d[5]));
        }

        [MethodImpl(Inline)]
        public TLanes Add(TLanes x, TLanes y, TLanes z, TLanes sum) =>
            TLanes.MulAdd(_x, x, TLanes.MulAdd(_y, y, TLanes.MulAdd(_z, z, sum)));

        [MethodImpl(Inline)]
        public TLanes Add(TLanes* row, TLanes sum) => Add(row[0], row[1], row[2], sum);

        [MethodImpl(Inline)]
        public void Store(TLanes* row)
        {
            row[0] = _x;
            row[1] = _y;
            row[2] = _z;
        }
    }
}
