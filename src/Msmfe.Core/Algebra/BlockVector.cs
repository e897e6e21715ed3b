namespace Msmfe.Core.Algebra;

/// <summary>A vector of a system with two blocks: unknowns U in the cells, and further ones P that may lie anywhere.</summary>
internal readonly record struct BlockVector(CellVector<double> U, double[] P)
{
    public void Clear()
    {
        U.Clear();
        Array.Clear(P);
    }

    public void CopyFrom(BlockVector source)
    {
        U.CopyFrom(source.U);
        source.P.CopyTo(P, 0);
    }
}
