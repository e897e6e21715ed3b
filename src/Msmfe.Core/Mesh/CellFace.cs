namespace Msmfe.Core.Mesh;

/// <summary>One of a cell's six faces.</summary>
internal readonly record struct CellFace(Index3 Cell, Side Side);
