namespace Msmfe.Elasticity.Results;

/// <summary>What results offer at the vertices of this rank's block, beside their cells' fields.</summary>
internal interface IPointResults
{
    /// <summary>
    /// Writes the displacement of the block's row of vertices at the global (j, k), a vertex's components adjacent. It is zero
    /// where no solid cell meets the vertex. Ranks that share a vertex give the same bits.
    /// </summary>
    void ReadPointRow(int j, int k, Span<double> displacements);
}
