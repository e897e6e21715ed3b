namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>
/// Where the L D Lᵀ factors of a vertex's matrix are not zero, in blocks of 3×3. A node is a quarter face with its forces along
/// x, y and z, and meets only the four other faces of its two cells. MSMFE-1's rotation is one more node, which meets all.
/// </summary>
/// <remarks>
/// A column is stored as the lower triangle of its diagonal block, and then its blocks from top to bottom, each row by row.
/// That takes 432 numbers, or 546 with the rotation, where the inverse would take 666.
/// </remarks>
internal sealed class VertexPattern
{
    public const int MostNodes = Quarters.Faces + 1;
    public const int DiagonalSize = 6;
    public const int BlockSize = 9;

    private static readonly VertexPattern OfFaces = new(Quarters.Faces);
    private static readonly VertexPattern WithRotation = new(MostNodes);

    private VertexPattern(int nodes)
    {
        Nodes = nodes;
        bool[,] meet = new bool[MostNodes, MostNodes];
        for (int c = 0; c < 8; c++)
        {
            for (int d = 0; d < 3; d++)
            {
                meet[Quarters.Faces, Quarters.Face(c, d)] = true;
                for (int e = 0; e < d; e++)
                {
                    meet[Quarters.Face(c, d), Quarters.Face(c, e)] = true;
                }
            }
        }

        var rows = new List<int>();
        for (int column = 0; column < nodes; column++)
        {
            Offsets[MostNodes * column + column] = Size;
            Size += DiagonalSize;
            for (int row = column + 1; row < nodes; row++)
            {
                if (!meet[row, column])
                {
                    continue;
                }

                // Eliminating a node makes its neighbours meet.
                for (int n = Starts[column]; n < rows.Count; n++)
                {
                    meet[row, rows[n]] = true;
                }

                rows.Add(row);
                Offsets[MostNodes * row + column] = Size;
                Size += BlockSize;
            }

            Starts[column + 1] = rows.Count;
        }

        Rows = [.. rows];
    }

    public int Nodes { get; }

    /// <summary>How many numbers the factors are.</summary>
    public int Size { get; }

    /// <summary>Of each block below the diagonal, column after column.</summary>
    public int[] Rows { get; }

    /// <summary>By column: where it starts in <see cref="Rows"/>.</summary>
    public int[] Starts { get; } = new int[MostNodes + 1];

    /// <summary>Of a block among the factors, at <c>[MostNodes·row + column]</c>.</summary>
    public int[] Offsets { get; } = new int[MostNodes * MostNodes];

    [MethodImpl(Inline)]
    public static VertexPattern Of(bool vertexRotation) => vertexRotation ? WithRotation : OfFaces;
}
