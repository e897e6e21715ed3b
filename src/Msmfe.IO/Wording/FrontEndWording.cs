using System.Globalization;
using Msmfe.Core.Faults;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.Wording;

/// <summary>
/// Turns a finding into a message: the cause, and then what to do. The causes are worded alike for everyone. The abstract
/// members are the names and remedies that depend on how the user runs the solver; each fills the gap in the phrase it quotes.
/// </summary>
internal abstract class FrontEndWording
{
    /// <summary>"no cell has this …"</summary>
    public abstract string MaterialEntry { get; }

    /// <summary>"this … selects no solid face"</summary>
    public abstract string BoundaryEntry { get; }

    /// <summary>"… KEY=VALUE", as the origin of a value that replaced the problem file's.</summary>
    public abstract string OverrideName { get; }

    /// <summary>"use …", to halve the cells.</summary>
    public abstract string FinerGrid { get; }

    /// <summary>"Give it at least 4 cells along z, …"</summary>
    public abstract string WhereCellsAreSet { get; }

    /// <summary>"for a hole, …"</summary>
    public abstract string MakeVoid { get; }

    /// <summary>"for a trapped fluid, …"</summary>
    public abstract string MakeFluid { get; }

    /// <summary>"this material has no mobility. …; 0 lets nothing pass."</summary>
    public abstract string GiveCoefficient { get; }

    /// <summary>"the cell has no material; …"</summary>
    public abstract string CoverEveryCell { get; }

    /// <summary>"Hold it with …"</summary>
    public abstract string Support { get; }

    /// <summary>"To leave out such pieces with their load, …"</summary>
    public abstract string DropLoosePieces { get; }

    /// <summary>"If the sample is not periodic, use …"</summary>
    public abstract string DisplacementConditions { get; }

    /// <summary>"[exact] takes no …"</summary>
    public abstract string BodyForces { get; }

    /// <summary>"… on the surface there"</summary>
    public abstract string AddProbe { get; }

    /// <summary>"Raise …"</summary>
    public abstract string IterationLimit { get; }

    /// <summary>"accept less with a higher …"</summary>
    public abstract string Tolerance { get; }

    /// <summary>"there is no [grid]. Add one; …"</summary>
    public abstract string StartProblem { get; }

    /// <summary>"out of memory. …"</summary>
    public abstract string UseLessMemory { get; }

    /// <summary>"the disk is full. …"</summary>
    public abstract string FindDiskSpace { get; }

    /// <summary>"Use …"</summary>
    public abstract string ChooseMethod(Method method);

    /// <summary>A whole sentence, on how to solve again with this limit and the same tolerance.</summary>
    public abstract string AllowIterations(int limit, double tolerance);

    /// <summary>The whole message, beginning with the finding's origin. Its numbers read the same in every locale.</summary>
    public string Say(Finding finding)
    {
        // A program that calls the library may run in any culture.
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            string message = (finding as TextFinding)?.Text
                ?? ModelWording.Of(finding, this)
                ?? SupportWording.Of(finding, this)
                ?? FluidWording.Of(finding, this)
                ?? DiffusionWording.Of(finding, this)
                ?? AccuracyWording.Of(finding, this)
                ?? BracketWording.Of(finding, this)
                ?? FailureWording.Of(finding)
                ?? FlowWording.Of(finding, this)
                ?? SolverWording.Of(finding, this)
                ?? throw new ArgumentException($"{finding.GetType().Name} has no wording.", nameof(finding));
            return finding.Origin.Length == 0 ? message : $"{finding.Origin}: {message}";
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }
}
