namespace Msmfe.Elasticity.Brackets;

/// <summary>The bracket's values that were chosen by experiment, each with its reason.</summary>
internal static class BracketTuning
{
    /// <summary>Neighbours whose compliances differ by this factor make a jump. A smooth field stays below it.</summary>
    public const double Jump = 1.2;

    /// <summary>Of the stored energy: what the trilinear solve may leave to gain. That settles four digits.</summary>
    public const double Negligible = 1e-5;

    /// <summary>Two values this close agree. It leaves room for a misjudged <see cref="Negligible"/>.</summary>
    public const double Agreement = 5e-5;

    /// <summary>Of the energy that the largest displacement would store as a uniform strain. Less is noise.</summary>
    public const double Unstrained = 1e-12;

    /// <summary>The trilinear solve may always take so many iterations, or else as many as the mixed one took.</summary>
    public const int LeastIterations = 40;

    /// <summary>It may take so many where the user asked for it, or where they cost less than <see cref="FreeWork"/>.</summary>
    public const int PatientIterations = 400;

    /// <summary>In cells times iterations: about half a second.</summary>
    public const double FreeWork = 4e6;

    /// <summary>The elements, the solver's vectors and the results.</summary>
    public const long BytesForEachNode = 270;

    /// <summary>Within this ratio of stiffnesses, the estimate is within 3% of any value in the bracket, locked or not.</summary>
    public const double Narrow = 1.06;

    /// <summary>Beyond this ratio the estimate is not trusted, whatever the cause. Rough bodies reach about 2.</summary>
    public const double Widest = 2.2;

    /// <summary>Trilinear elements lock if, relieved of their false energy, they would be this far below the estimate.</summary>
    public const double BelowEstimate = 0.97;

    /// <summary>A cell is flat or long if its edges differ by this factor.</summary>
    public const double Aspect = 2.9;

    /// <summary>Bulk over shear compliance, (1 − 2ν)/(1 + ν), below which the volume locks: just under ν = 0.45.</summary>
    public const double StiffVolume = 0.07;

    /// <summary>The share of the error energy in such cells that spoils the estimate.</summary>
    public const double SuspectShare = 1.0 / 3;
}
