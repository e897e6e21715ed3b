using System.Text.Json.Serialization;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>The cells of an Eclipse model, as far as a grid of cuboids can have them.</summary>
/// <param name="Widths">Along I, J and K.</param>
/// <param name="Objections">For each axis, why its widths cannot serve; or null.</param>
/// <param name="Top">The mean depth of the top.</param>
/// <param name="Relief">By how much the depth of a layer varies.</param>
internal sealed record DeckLayout(double[][] Widths, string?[] Objections, double Top, double Relief)
{
    /// <summary>The text of a warning, if the layers are not level.</summary>
    [JsonIgnore]
    public string? Warning => Relief > 0.01 * Widths[2].Min()
        ? FormattableString.Invariant($"its layers dip or bend, by {Relief:G6} in depth, which the grid cannot. ")
            + FormattableString.Invariant($"They are laid level, with the top at its mean depth of {Top:G6}.")
        : null;

    public GridAxis Axis(int axis, bool zPointsUp)
    {
        double[] widths = axis == 2 && zPointsUp ? [.. Widths[2].Reverse()] : Widths[axis];
        double length = widths.Sum();
        double[] nodes = new double[widths.Length + 1];
        nodes[0] = axis < 2 ? 0 : zPointsUp ? 0 - Top - length : Top;
        int gap = Array.FindIndex(Widths[axis], width => !(width > 1e-12 * (length + Math.Abs(Top))));
        gap = Array.FindIndex(Widths[axis], double.IsNaN) is >= 0 and int missing ? missing : gap;
        string? objection = gap < 0
            ? Objections[axis]
            : FormattableString.Invariant($"it has no positive D{"XYZ"[axis]} for {"IJK"[axis]} = {gap + 1}");
        if (objection is not null)
        {
            string advice = $"Give size in [grid], or list the nodes, as in {"xyz"[axis]} = [...].";
            throw new FieldFault($"the grid cannot take its cells along {"xyz"[axis]} from it: {objection}. {advice}");
        }

        for (int cell = 0; cell < widths.Length; cell++)
        {
            nodes[cell + 1] = nodes[cell] + widths[cell];
        }

        return widths.Min() == widths.Max()
            ? GridAxis.Uniform(widths.Length, widths.Length * widths[0], nodes[0])
            : GridAxis.FromNodes(nodes);
    }
}
