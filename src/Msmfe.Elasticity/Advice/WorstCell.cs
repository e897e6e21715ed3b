using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Advice;

/// <summary>Keeps the warning about the cell where an error is greatest; of equals, the first in the grid.</summary>
internal sealed class WorstCell(CellNumbering cells)
{
    private double _error = double.NegativeInfinity;
    private long _key = long.MaxValue;
    private Finding? _warning;

    public bool WouldTake(double error, Index3 cell) =>
        Rounded(error) > _error || (Rounded(error) == _error && cells.Grid.Box.Key(cell) < _key);

    public void Take(double error, Index3 cell, Finding warning)
    {
        _error = Rounded(error);
        _key = cells.Grid.Box.Key(cell);
        _warning = warning;
    }

    /// <summary>Collective. Null if no rank took a cell.</summary>
    public Finding? Warning()
    {
        ICommunicator world = cells.World;
        bool isWorst = _error == world.Max(_error);
        long key = world.Min(isWorst ? _key : long.MaxValue);
        return key == long.MaxValue
            ? null
            : world.BroadcastFinding(_warning, (int)world.Max(isWorst && _key == key ? world.Rank : 0L));
    }

    // Cells that are alike but for rounding are equals.
    private static double Rounded(double error) => Math.Round(error, 6);
}
