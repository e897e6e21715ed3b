namespace Msmfe.Core.Multigrid;

/// <param name="Weight">How strongly the edge couples its two nodes.</param>
/// <param name="Girth">
/// For an inner edge: the weight times the squared radius of gyration of the contact between the nodes. Pairing avoids
/// contacts that are thin beside their length. An equation to which that does not matter gives infinity.
/// </param>
/// <param name="Side">
/// The side of the rank's block that the edge crosses; for an edge that starts at a cell, that cell's face.
/// </param>
internal readonly record struct Edge(int From, int To, float Weight, float Girth, EdgeKind Kind, byte Side);
