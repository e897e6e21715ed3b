using Msmfe.Core.Faults;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity;

/// <summary>Names the case in hand in each warning and note, and does not repeat those that the set-up gave.</summary>
internal sealed class CaseObserver(IRunObserver? inner) : IRunObserver
{
    private readonly List<Finding> _ofSetUp = [];

    /// <summary>Null during the set-up.</summary>
    public NamedCase? Case { get; set; }

    public void Stage(string name) => inner?.Stage(name);

    public void Warn(Finding finding) => Pass(finding, labelled => inner?.Warn(labelled));

    public void Note(Finding finding) => Pass(finding, labelled => inner?.Note(labelled));

    public void Iterated(IIterate iterate) => inner?.Iterated(iterate);

    // Records compare their lists by reference.
    private static bool IsSame(Finding a, Finding b) =>
        a == b || (a.GetType() == b.GetType() && FindingJson.Write(a) == FindingJson.Write(b));

    private void Pass(Finding finding, Action<Finding> say)
    {
        if (Case is null)
        {
            _ofSetUp.Add(finding);
            say(finding);
        }
        else if (!_ofSetUp.Exists(said => IsSame(said, finding)))
        {
            say(Case.Label(finding));
        }
    }
}
