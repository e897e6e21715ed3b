using System.Globalization;

namespace Msmfe.Multigrid;

internal static class Tuning
{
    public static readonly float OffAxis = (float)Get("OFFAXIS", 1.7);
    public static readonly float WorstPair = (float)Get("WORST", 8);
    public static readonly float Slender = (float)Get("SL", 1);
    public static readonly float SlenderFrom = (float)Get("SLFROM", 3);
    public static readonly float SlenderCap = (float)Get("SLCAP", 30);
    public static readonly float Escalate = (float)Get("ESC", 2);
    public static readonly double MostKept = Get("KEPT", 0.6);
    public static readonly float Hinge = (float)Get("HINGE", 0.01);
    public static readonly double Normal = Get("NORMAL", 1.25);
    public static readonly double DiagonalNormal = Get("DNORMAL", 1.3);
    public static readonly double Scale = Get("SCALE", 1);
    public static readonly int TwiceFrom = (int)Get("TWICEFROM", 1);
    public static readonly int Pre = (int)Get("PRE", 2);
    public static readonly double PreRange = Get("PRERANGE", 4);
    public static readonly double CoarseMargin = Get("CMARGIN", 1.1);
    public static readonly double Chi = Get("CHI", 0.93);
    public static readonly float Good = (float)Get("GOOD", 4);
    public static readonly float Adopt = (float)Get("ADOPT", 0.4);
    public static readonly double Series = Get("SERIES", 0.6);
    public static readonly double MostSoftening = Get("SOFT", 0.5);
    public static readonly int CoarseDegree = (int)Get("CDEG", 2);
    public static readonly double CoarseRange = Get("CRANGE", 5);
    public static readonly int Degree = (int)Get("DEG", 2);
    public static readonly double Range = Get("RANGE", 4);
    public static readonly double Margin = Get("MARGIN", 1.1);
    public static readonly double Budget = Get("BUDGET", 0.7);
    public static readonly double Carry = Get("CARRY", 0.93);
    public static readonly bool PlainW = Get("PLAINW", 0) > 0;
    public static readonly bool Verbose = Get("VERBOSE", 0) > 0;

    public static double Get(string name, double fallback) =>
        Environment.GetEnvironmentVariable("MG_" + name) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : fallback;
}
