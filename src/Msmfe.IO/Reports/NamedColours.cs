namespace Msmfe.IO.Reports;

/// <summary>Colours for the values 0, 1, 2 and so on, which are used again if there are more values than colours.</summary>
/// <param name="names">By value; null for one that the key leaves out.</param>
internal sealed class NamedColours(int[] colours, string?[] names) : IColouring
{
    private const int MostNames = 40;

    public byte IndexOf(double value) => (byte)(1 + (int)value % colours.Length);

    public byte[] Palette()
    {
        byte[] palette = new byte[3 * (colours.Length + 1)];
        for (int n = 3; n < palette.Length; n++)
        {
            palette[n] = (byte)(colours[n / 3 - 1] >> (16 - 8 * (n % 3)));
        }

        return palette;
    }

    public void AddKey(Html html)
    {
        html.AddMarkup("<ul class=\"key\">");
        int count = 0;
        for (int value = 0; value < names.Length; value++)
        {
            if (names[value] is { } name && ++count <= MostNames)
            {
                html.Add($"<li><i style=\"background:#{colours[value % colours.Length]:x6}\"></i>{name}</li>");
            }
        }

        html.Add($"{(count > MostNames ? $"and {count - MostNames} more" : "")}</ul>");
    }
}
