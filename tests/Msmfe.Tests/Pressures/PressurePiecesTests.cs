using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Pressures;

internal sealed class PressurePiecesTests
{
    // A bar along x that is cut in the middle, a lone cell, and a U whose arms meet only at the far end.
    [TestCase("", null, 1, new[] { 20, 24, 8, 112 })]
    [TestCase("", null, 8, new[] { 20, 24, 8, 112 })]
    [TestCase("", 0, 4, new[] { 4, 4, 4, 4 })]
    [TestCase("x", null, 1, new[] { 40, 40, 8, 112 })]
    [TestCase("x", null, 6, new[] { 40, 40, 8, 112 })]
    [TestCase("x", 2, 6, new[] { 20, 20, 4, 56 })]
    public void EachVertexLearnsTheSizeOfItsPiece(string periodic, int? normal, int ranks, int[] sizes)
    {
        var body = new PressureBody(new Index3(12, 9, 8), periodic, cell => cell switch
        {
            ( < 4 or > 6, 0, 0) or (2, 2, 2) or ( > 0, 1 or 7, 6) or (11, > 1 and < 7, 6) => true,
            _ => false,
        });
        Index3[] probes = [new(1, 0, 0), new(10, 0, 0), new(2, 2, 2), new(3, 8, 7)];
        BoxArray[] parts = ThreadRanks.Run(ranks, world =>
        {
            PressureSpace space = body.On(world);
            (int[] pieceOf, long[] labels, int count) = PressurePieces.Find(space, normal, together: false);
            double[] counts = new double[count];
            Array.ForEach(pieceOf, piece => counts[piece]++);
            new PieceSums(world, labels, space.PieceTraffic).Sum(counts);
            BoxArray part = BoxArray.Over(space.Owned);
            foreach ((int site, int piece) in space.OwnedSites.Zip(pieceOf))
            {
                part.Values[site] = counts[piece];
            }

            return part;
        });

        Assert.That(probes.Select(probe => parts.Single(part => part.Box.Contains(probe))[probe]), Is.EqualTo(sizes));
    }
}
