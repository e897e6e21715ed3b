using Msmfe.Core.Mesh;

namespace Msmfe.Core.Multigrid;

/// <summary>
/// Asks that aggregates keep to boxes of 2, 4, 8, … cells along each edge, for as long as the weights allow. Those have six
/// neighbours where free ones have about twelve, which makes a cycle several times cheaper.
/// </summary>
/// <param name="CellSize">Of the grid's equal cells, in the solver's units.</param>
/// <param name="AreAllGood">The weights vary so little that each box of 2×2×2 cells is an aggregate, with no test.</param>
internal sealed record RegularBoxes(Vec3 CellSize, bool AreAllGood);
