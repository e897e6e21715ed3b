namespace Msmfe.IO.Reports;

/// <summary>Gives values their colours, and explains them.</summary>
internal interface IColouring
{
    /// <summary>The value's place in the <see cref="Palette"/>. Place 0 is transparent.</summary>
    byte IndexOf(double value);

    /// <summary>Red, green and blue of each colour.</summary>
    byte[] Palette();

    void AddKey(Html html);
}
