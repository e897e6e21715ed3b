using Msmfe.Core.Parallel;

namespace Msmfe.Core.Mesh;

/// <summary>
/// Hands each rank its box of an array that only the first rank reads, plane after plane along Z. The ranks form a binary tree,
/// and each passes on what the ranks below it need. So a rank talks to three others at most, and holds one further plane.
/// </summary>
internal sealed class PlaneRelay
{
    private readonly ICommunicator _world;
    private readonly CellBox _own;
    private readonly int[] _parent = [];
    private readonly int[] _children;
    private readonly CellBox[] _childBoxes;

    /// <summary>Collective.</summary>
    /// <param name="own">The box that this rank wants. It may be empty.</param>
    public PlaneRelay(ICommunicator world, CellBox own)
    {
        _world = world;
        _own = own;

        // A rank leads a range of ranks that starts with itself, and its children halve the rest. Such ranges lie close together.
        int first = 0;
        int end = world.Size;
        while (first != world.Rank)
        {
            _parent = [first];
            (first, end) = world.Rank < Middle(first, end) ? (first + 1, Middle(first, end)) : (Middle(first, end), end);
        }

        _children = [.. new[] { first + 1, Middle(first, end) }.Where(child => child < end).Distinct()];
        _childBoxes = [.. world.Exchange<CellBox>([], [], _children).Select(message => message[0])];
        Wanted = _childBoxes.Aggregate(own, Hull);
        world.Exchange<CellBox>(_parent, [.. _parent.Select(_ => new[] { Wanted })], []);
    }

    /// <summary>The least box that holds this rank's, and those of the ranks below it.</summary>
    public CellBox Wanted { get; }

    /// <summary>Collective. Returns the values of this rank's box, with X fastest.</summary>
    /// <param name="nextPlane">Is called on the first rank, for each plane of <see cref="Wanted"/>. Must not throw.</param>
    public double[] Run(Func<double[]> nextPlane)
    {
        double[] values = new double[_own.Count];
        for (int k = Wanted.Start.Z; k < Wanted.End.Z && Wanted.Count > 0; k++)
        {
            double[] plane = _parent.Length == 0 ? nextPlane() : _world.Exchange<double>([], [], _parent)[0];
            int[] served = [.. Enumerable.Range(0, _children.Length).Where(n => Crosses(_childBoxes[n], k))];
            _world.Exchange([.. served.Select(n => _children[n])], [.. served.Select(n => Part(plane, _childBoxes[n]))], []);
            if (Crosses(_own, k))
            {
                Part(plane, _own).CopyTo(values, _own.Offset(_own.Start with { Z = k }));
            }
        }

        return values;
    }

    private static int Middle(int first, int end) => (first + end + 2) / 2;

    private static bool Crosses(CellBox box, int k) => box.Count > 0 && box.Start.Z <= k && k < box.End.Z;

    private static CellBox Hull(CellBox a, CellBox b) =>
        a.Count == 0 ? b
        : b.Count == 0 ? a
        : new CellBox(Index3.Of(d => Math.Min(a.Start[d], b.Start[d])), Index3.Of(d => Math.Max(a.End[d], b.End[d])));

    private double[] Part(double[] plane, CellBox box)
    {
        double[] part = new double[box.Size.X * box.Size.Y];
        for (int j = 0; j < box.Size.Y; j++)
        {
            int from = Wanted.Offset(new Index3(box.Start.X, box.Start.Y + j, Wanted.Start.Z));
            Array.Copy(plane, from, part, j * box.Size.X, box.Size.X);
        }

        return part;
    }
}
