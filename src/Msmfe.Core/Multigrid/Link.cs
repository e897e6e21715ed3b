namespace Msmfe.Core.Multigrid;

/// <summary>The sums of the weight w, of w times length, and of the girth, over the edges between two groups of nodes.</summary>
internal readonly record struct Link(int To, float Weight, float WeightedLength, float Girth);
