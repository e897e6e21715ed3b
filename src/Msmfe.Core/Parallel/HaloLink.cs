namespace Msmfe.Core.Parallel;

/// <summary>The entries of a vector that go to one neighbour, and the ghost entries that come from it.</summary>
internal sealed record HaloLink(int Rank, int[] Sent, int[] Received);
