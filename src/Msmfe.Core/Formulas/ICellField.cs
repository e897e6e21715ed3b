using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Core.Formulas;

/// <summary>One value for each cell of the unrefined grid, read a block at a time.</summary>
internal interface ICellField
{
    string Name { get; }

    /// <summary>The values in a box that is not empty, with x fastest. Does not communicate.</summary>
    double[] Read(CellBox box);

    /// <summary>
    /// Collective. The same, for a box on each rank, which may be empty. A fault is raised on all ranks. A file that can only be
    /// read from its start is then read once, and not by every rank.
    /// </summary>
    double[] ReadTogether(CellBox box, ICommunicator world) => world.Together(() => box.Count == 0 ? [] : Read(box));
}
