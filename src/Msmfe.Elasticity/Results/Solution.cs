namespace Msmfe.Elasticity.Results;

/// <summary>The outcome of one solve. It outlives the simulation that made it.</summary>
/// <param name="Interior">Null unless it was asked for.</param>
internal sealed record Solution(SolveSummary Summary, ICellResults Cells, ICellInterior? Interior);
