namespace Msmfe.IO.Fields.Eclipse;

/// <summary>What OPM Flow puts in the cells that a deck leaves out.</summary>
internal static class GrdeclDefaults
{
    public static bool IsOne(string array) => IsMultiplier(array) || array is "ACTNUM" or "NTG"
        or "ENDNUM" or "EQLNUM" or "FIPNUM" or "IMBNUM" or "ISOLNUM" or "MULTNUM" or "PVTNUM" or "SATNUM";

    /// <summary>Whether values for the top layer also serve the cells below that have none yet.</summary>
    public static bool CopiesTopLayerDown(string array) =>
        array is "PORO" or "PERMX" or "PERMY" or "PERMZ" or "PERMR" or "PERMTHT";

    /// <summary>Whether values in the EDIT section multiply those of the GRID section, and do not replace them.</summary>
    public static bool IsMultiplier(string array) =>
        array is "MULTPV" or "MULTX" or "MULTX-" or "MULTY" or "MULTY-" or "MULTZ" or "MULTZ-";
}
