using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using static System.FormattableString;

namespace Msmfe.Elasticity.Supports;

/// <summary>Places, motions and loads in the words of messages.</summary>
internal static class SupportWording
{
    /// <summary>For a fault that all ranks know of.</summary>
    public static MsmfeException Refusal(Body body, string why) => MsmfeException.BadInput(body.Problem.Origin, why).Everywhere();

    public static string Cell(Body body, long key) => Cell(body, body.Grid.Box.At(key));

    public static string Cell(Body body, Index3 cell) => $"the cell {cell} with its centre at {body.Grid.Centre(cell)}";

    public static string List(string[] items) =>
        items.Length == 1 ? items[0] : $"{string.Join(", ", items[..^1])} and {items[^1]}";

    public static string Counted(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Such as "move along x and y and to turn about z".</summary>
    public static string Freedom(Restraint restraint, bool turns = true)
    {
        string[] along = [.. Enumerable.Range(0, 3).Where(i => !restraint.Holds(i)).Select(i => $"{"xyz"[i]}")];
        string[] about = turns ? [.. restraint.FreeAxes().Select(Direction)] : [];
        return along.Length == 0 ? $"turn about {List(about)}"
            : about.Length == 0 ? $"move along {List(along)}"
            : $"move along {List(along)} and to turn about {List(about)}";
    }

    public static string Resultant(NetLoad load, LoosePiece piece, Grid grid)
    {
        SpatialVector net = load.About(piece.Centre, grid);
        double size = new Vec3(grid.X.Length, grid.Y.Length, grid.Z.Length).Length;
        string force = $"the net force is {Tidy(net.Linear, load.Gross)}";
        if (!piece.Restraint.Wraps)
        {
            Vec3 moment = Tidy(net.Angular, load.Gross * size);
            return $"{force}, and the net moment is {moment} about its centre {Tidy(piece.Centre, size)}";
        }

        // An endless piece has no centre, but may have an axis.
        return piece.Restraint.FreeAxes() is [Vec3 axis]
            ? $"{force}, and the net moment about its axis is {Tidy(net.Angular.Dot(axis) * axis, load.Gross * size)}"
            : force;
    }

    private static string Direction(Vec3 axis) =>
        Enumerable.Range(0, 3).Where(i => Math.Abs(axis[i]) > 1 - 1e-12).Select(i => $"{"xyz"[i]}")
            .FirstOrDefault($"the direction {Tidy(axis, 1)}");

    private static Vec3 Tidy(Vec3 vector, double scale)
    {
        double Tidied(double value) => Math.Abs(value) < 1e-11 * scale ? 0 : value;
        return new Vec3(Tidied(vector.X), Tidied(vector.Y), Tidied(vector.Z));
    }
}
