using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>All 36 forces at a vertex with a coupled cell, by the factors of <see cref="AnisotropicMatrix{TLanes}"/>.</summary>
internal static unsafe class AnisotropicForces<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Writes the factors, in double precision, over zeros.</summary>
    public static void Factor(VertexCompliance<TLanes> vertex, bool vertexRotation, TLanes* factors)
    {
        var matrix = new AnisotropicMatrix<TLanes>(VertexPattern.Of(vertexRotation), factors);
        for (int c = 0; c < 8; c++)
        {
            matrix.AddCorner(c, vertex.HalfWidths, vertex.Voigt(c), vertex.Pressures.Gains[c]);
        }

        if (vertex.HasSpringSupports)
        {
            matrix.AddSupports(vertex);
        }

        if (vertexRotation)
        {
            matrix.WriteMomentArms(vertex.MomentArms);
        }

        matrix.Factor(vertex.Free, VertexPattern.Of(vertexRotation).Nodes);
    }

    /// <summary>Turns the jumps into forces, in place.</summary>
    [SkipLocalsInit]
    public static void Solve(bool vertexRotation, TLanes* factors, TLanes* values)
    {
        // A face's values along x, y and z lie together here.
        TLanes* nodes = stackalloc TLanes[3 * VertexPattern.MostNodes + 1];
        StackRoom.Align(ref nodes);
        for (TLanes* v = values, node = nodes; v < values + 4; v++, node += 3)
        {
            Write(node, v[0], v[12], v[24]);
            Write(node + 12, v[28], v[4], v[16]);
            Write(node + 24, v[20], v[32], v[8]);
        }

        Write(nodes + Quarters.Forces, default, default, default);
        VertexPattern pattern = VertexPattern.Of(vertexRotation);
        fixed (int* rows = pattern.Rows, starts = pattern.Starts)
        {
            Forward(factors, rows, starts, pattern.Nodes, nodes);
            Backward(factors + pattern.Size, rows, starts, pattern.Nodes, nodes);
        }

        for (TLanes* v = values, node = nodes; v < values + 4; v++, node += 3)
        {
            Read(node, v, v + 12, v + 24);
            Read(node + 12, v + 28, v + 4, v + 16);
            Read(node + 24, v + 20, v + 32, v + 8);
        }
    }

    // D⁻¹ L⁻¹.
    private static void Forward(TLanes* w, int* rows, int* starts, int count, TLanes* nodes)
    {
        int* row = rows;
        for (int column = 0; column < count; column++)
        {
            TLanes* own = nodes + 3 * column;
            TLanes x = own[0], y = own[1], z = own[2];
            Write(own, Sum(w[0], x, w[1], y, w[3], z), Sum(w[1], x, w[2], y, w[4], z), Sum(w[3], x, w[4], y, w[5], z));
            w += VertexPattern.DiagonalSize;
            for (int* end = rows + starts[column + 1]; row < end; row++, w += VertexPattern.BlockSize)
            {
                TLanes* later = nodes + 3 * *row;
                later[0] += Sum(w[0], x, w[1], y, w[2], z);
                later[1] += Sum(w[3], x, w[4], y, w[5], z);
                later[2] += Sum(w[6], x, w[7], y, w[8], z);
            }
        }
    }

    // L⁻ᵀ, from the end of the factors.
    private static void Backward(TLanes* w, int* rows, int* starts, int count, TLanes* nodes)
    {
        int* row = rows + starts[count];
        for (int column = count - 1; column >= 0; column--, w -= VertexPattern.DiagonalSize)
        {
            TLanes* own = nodes + 3 * column;
            TLanes sumX = own[0], sumY = own[1], sumZ = own[2];
            for (int* first = rows + starts[column]; row > first;)
            {
                row--;
                w -= VertexPattern.BlockSize;
                TLanes* later = nodes + 3 * *row;
                TLanes x = later[0], y = later[1], z = later[2];
                sumX += Sum(w[0], x, w[3], y, w[6], z);
                sumY += Sum(w[1], x, w[4], y, w[7], z);
                sumZ += Sum(w[2], x, w[5], y, w[8], z);
            }

            Write(own, sumX, sumY, sumZ);
        }
    }

    [MethodImpl(Inline)]
    private static TLanes Sum(TLanes a, TLanes x, TLanes b, TLanes y, TLanes c, TLanes z) =>
        TLanes.MulAdd(a, x, TLanes.MulAdd(b, y, c * z));

    [MethodImpl(Inline)]
    private static void Write(TLanes* node, TLanes x, TLanes y, TLanes z)
    {
        node[0] = x;
        node[1] = y;
        node[2] = z;
    }

    [MethodImpl(Inline)]
    private static void Read(TLanes* node, TLanes* x, TLanes* y, TLanes* z)
    {
        *x = node[0];
        *y = node[1];
        *z = node[2];
    }
}
