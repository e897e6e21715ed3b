using Msmfe.IO.Text;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>Which of the values that an array has for each cell is read.</summary>
/// <param name="IsPlanar">Whether whole images follow each other, and not the values of one cell.</param>
internal sealed record Component(int Index, int Count, bool IsPlanar = false)
{
    public static Component Only { get; } = new(0, 1);

    public static Component Choose(int? wanted, long count, bool isPlanar = false)
    {
        if (count is < 1 or > InputLimits.Components)
        {
            throw new FieldFault(
                $"it has {count:N0} values for each cell, not 1 to {InputLimits.Components}. Save the wanted one alone.");
        }

        if (count == 1 && wanted > 0)
        {
            throw new FieldFault($"it has one value for each cell. Remove component.");
        }

        return (wanted ?? (count == 1 ? 0 : count)) < count
            ? new Component(wanted ?? 0, (int)count, isPlanar)
            : throw new FieldFault($"it has {count} values for each cell. Choose one with component, from 0 to {count - 1}.");
    }

    /// <summary>For an array whose last index counts the components.</summary>
    public static Component OfLastIndex(int? wanted, long[] shape, bool isPlanar = false) =>
        wanted is null ? Only : Choose(wanted, shape.Length > 1 ? shape[^1] : 1, isPlanar);
}
