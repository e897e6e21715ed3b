using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.Trilinear;

/// <summary>Welded trilinear elements on two public scans, against the figures that come with them.</summary>
internal sealed class BoneReferenceTests
{
    [Test]
    public void TheTrabecularSampleGivesItsPublishedForce()
    {
        SolveSummary summary = Compress("bone/trab1240_labels.npz", "labels", "0.0607, 0.0607, 0.0607", 10000, 0.07648);

        Assert.That(summary.Sides[(int)Side.ZMinus].Force.Z, Is.EqualTo(71.519).Within(0.0005));
    }

    [Test]
    public void TheTibiaGivesFaimsForceAndFailureLoad()
    {
        SolveSummary summary = Compress(
            "bone/tibia_labels.npz", "labels_zyx", "0.060699, 0.060699, 0.060696", 8748, 0.8 * 0.060696,
            "solver.keep_largest_piece=true");

        Assert.That(summary.Sides[(int)Side.ZMinus].Force.Z, Is.EqualTo(798.1).Within(0.05));
        Assert.That(summary.Failure!.Load, Is.EqualTo(420.24).Within(0.1).Percent);
    }

    private static SolveSummary Compress(
        string file, string dataset, string spacing, double young, double shortening, params string[] overrides) =>
        NodalRuns.Solve(FormattableString.Invariant($$"""
            contacts = "welded"
            [grid]
            spacing = [{{spacing}}]
            [fields]
            labels = { file = '{{Checkout.SharedData(file)}}', dataset = "{{dataset}}" }
            [[material]]
            young = {{young}}
            poisson = 0.3
            [[material]]
            where = "labels == 0"
            void = true
            [[boundary]]
            side = "z-"
            displacement = [0, 0, 0]
            [[boundary]]
            side = "z+"
            displacement = [0, 0, {{-shortening}}]
            [failure]
            """), 1, ["solver.tolerance=1e-7", .. overrides])[0].Summary;
}
