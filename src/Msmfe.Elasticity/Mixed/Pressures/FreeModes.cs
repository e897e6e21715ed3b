using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>
/// A family of pressures with disjoint supports that, in an enclosed body, move nothing and are held by c alone: either the
/// constant on each connected region, or the checkerboard on each connected slice normal to an axis. A geometric multigrid
/// cannot tell neighbouring pieces apart, so each mode v gets its own correction v vᵀ / vᵀS v.
/// </summary>
internal sealed class FreeModes
{
    private readonly PressureSpace _space;
    private readonly PieceSums _overRanks;
    private readonly int[] _pieceOf;
    private readonly sbyte[] _signs;
    private readonly double[] _gains;
    private readonly double[] _sums;

    // Collective. The energies are the owned sites' shares of vᵀS v.
    private FreeModes(PressureSpace space, int? normal, bool together, double weight, Func<int, double> energyOf)
    {
        (_pieceOf, long[] labels, int count) = PressurePieces.Find(space, normal, together);
        _overRanks = new PieceSums(space.World, labels, space.PieceTraffic);
        _space = space;
        _gains = new double[count];
        _sums = new double[count];
        _signs = Array.ConvertAll(space.OwnedSites, site => normal is null ? (sbyte)1 : Checkerboard(space.Sites[site].Vertex));
        for (int n = 0; n < _pieceOf.Length; n++)
        {
            _gains[_pieceOf[n]] += energyOf(space.OwnedSites[n]);
            _sums[_pieceOf[n]] += space.Compliance(space.OwnedSites[n], together);
        }

        _overRanks.Sum(_gains);
        _overRanks.Sum(_sums);
        for (int piece = 0; piece < count; piece++)
        {
            _gains[piece] = weight / Math.Max(Math.Abs(_gains[piece]), _sums[piece]);
        }
    }

    /// <summary>Collective.</summary>
    /// <param name="response">By site: roughly S times a unit pressure in all regions at once.</param>
    /// <param name="together">Whether regions that share a vertex count as one.</param>
    public static FreeModes Constants(PressureSpace space, double weight, double[] response, bool together) =>
        new(space, null, together, weight, site => response[site]);

    /// <summary>Collective.</summary>
    public static FreeModes Checkerboards(PressureSpace space, double weight, int normal, bool together)
    {
        // Across a periodic side with an odd count, the signs do not alternate, and the face means are not zero.
        bool OnOddSeam(Index3 vertex, int axis) =>
            space.Periods[axis] % 2 == 1 && (vertex[axis] == 0 || vertex[axis] == space.Periods[axis] - 1);
        double EnergyOf(int site)
        {
            Index3 vertex = space.Sites[site].Vertex;
            bool onSeam = OnOddSeam(vertex, (normal + 1) % 3) || OnOddSeam(vertex, (normal + 2) % 3);
            return onSeam ? space.Diagonal(site) : space.EdgeDiagonal(site, normal);
        }

        return new FreeModes(space, normal, together, weight, EnergyOf);
    }

    /// <summary>Collective. Adds the corrections to the owned sites.</summary>
    public void AddTo(double[] pressure, double[] residual)
    {
        int[] sites = _space.OwnedSites;
        Array.Clear(_sums);
        for (int n = 0; n < sites.Length;)
        {
            int piece = _pieceOf[n];
            double run = 0;
            for (; n < sites.Length && _pieceOf[n] == piece; n++)
            {
                run += _signs[n] * residual[sites[n]];
            }

            _sums[piece] += run;
        }

        _overRanks.Sum(_sums);
        for (int n = 0; n < sites.Length; n++)
        {
            pressure[sites[n]] += _signs[n] * _gains[_pieceOf[n]] * _sums[_pieceOf[n]];
        }
    }

    private static sbyte Checkerboard(Index3 vertex) => (sbyte)(1 - 2 * ((vertex.X + vertex.Y + vertex.Z) & 1));
}
