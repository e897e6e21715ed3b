using Msmfe.Elasticity.Results;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Multigrid;

namespace Msmfe.Tests.Supports;

/// <summary>A block gives the same answer whether it fills its grid or lies among voids.</summary>
internal sealed class EmbeddingTests
{
    private const string Nodes = "x = [0, 0.3, 0.8, 1.5, 1.9]\ny = [0, 0.3, 0.8, 1]\nz = [0, 0.1, 0.3, 0.45, 1.2, 3]\n";
    private const string NodesWithMargins =
        "x = [-1, 0, 0.3, 0.8, 1.5, 1.9, 2]\ny = [-0.01, 0, 0.3, 0.8, 1, 4]\nz = [-5, -3, 0, 0.1, 0.3, 0.45, 1.2, 3, 3.2]\n";

    private const string Isotropic = "young = '200 + 90 * x * z'\npoisson = 0.3";
    private const string Rubber = "young = 200\npoisson = 0.4999";
    private const string Crystal = "stiffness = [[90,20,9,3,0,1], [20,70,5,0,2,0], [9,5,200,0,4,0], [3,0,0,30,1,0], "
        + "[0,2,4,1,19,0], [1,0,0,0,0,28]]";

    private static readonly string[] Conditions =
    [
        "side = 'z-'\ndisplacement = ['x * y / 90', 0, 'x * x / 70']",
        "side = 'x-'\nroller = true",
        "side = 'x+'\ntraction = ['y', 'z', 0.3]",
        "side = 'y-'\nspring = ['40 + 50 * z', 0, 300]",
        "side = 'y+'\nwhere = 'x < 1'\ndisplacement_x = 'z / 100'\ntraction_y = 'x'",
        "side = 'z+'\nforce = [0.1, 0.2, -1]",
    ];

    [Test]
    public void VoidsAroundABlockChangeNothing(
        [Values("method = 'msmfe0'", "rotation_coupling = 'exact'", "method = 'msmfe1'", "method = 'msmfe1-scaled'")]
        string method,
        [Values(Isotropic, Rubber, Crystal)] string material)
    {
        SolveSummary alone = Solve(method, Nodes, material, reach: "", ranks: 1);
        SolveSummary embedded = Solve(method, NodesWithMargins, material, reach: "depth = inf", ranks: 3);

        Assert.That(Numbers(embedded), Is.EqualTo(Numbers(alone)).Within(1e-7));
    }

    private static double[] Numbers(SolveSummary summary) =>
    [
        summary.StrainEnergy,
        .. summary.Boundaries
            .SelectMany(boundary => new[] { boundary.Force, boundary.Moment, boundary.MeanDisplacement })
            .Concat(summary.Probes.Select(probe => probe.Displacement))
            .SelectMany(vector => new[] { vector.X, vector.Y, vector.Z }),
        .. summary.Probes.SelectMany(probe => Enumerable.Range(0, 6).Select(i => probe.Stress[i])),
    ];

    private static SolveSummary Solve(string method, string nodes, string material, string reach, int ranks)
    {
        string toml = $$"""
            {{method}}
            probe = [
              { name = 'foot', point = [0.5, 0.4, 0] }, { name = 'edge', point = [1.9, 0, 2] },
              { name = 'in', point = [1, 0.5, 1] }]
            load = { body_force = [0.1, 'x', -0.2], pore_pressure = 'z' }
            solver = { tolerance = 1e-12 }
            [grid]
            {{nodes}}
            [[material]]
            void = true
            [[material]]
            where = 'x > 0 and x < 1.9 and y > 0 and y < 1 and z > 0 and z < 3'
            {{material}}

            """ + string.Concat(Conditions.Select(condition => $"[[boundary]]\n{reach}\n{condition}\n"));
        SolveSummary summary = Cubes.Solve(ProblemFile.Parse(toml, "test", "."), ranks);
        Assert.That(summary.Convergence.Converged);
        return summary;
    }
}
