using System.Text.Json;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;

namespace Msmfe.Cli.Scaling;

/// <summary>What a study takes from one run's summary.json.</summary>
/// <param name="Seconds">All the computing: the model, the set-up, the solve and the recovery, but not the output.</param>
internal sealed record RunTimes(
    int Ranks, Index3 Cells, string Method, long Unknowns, int Iterations,
    double Seconds, double Setup, double Solve, double Communication)
{
    public static RunTimes Read(string path)
    {
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(path));
            JsonElement summary = document.RootElement;
            double Time(string phase) => summary.GetProperty("seconds").GetProperty(phase).GetDouble();
            if (!summary.GetProperty("converged").GetBoolean())
            {
                throw new MsmfeException(
                    FailureKind.NotConverged, $"{path}: this run did not converge. Try the problem with `msmfe solve`.");
            }

            return new RunTimes(
                summary.GetProperty("ranks").GetInt32(),
                Index3.Of(axis => summary.GetProperty("cells")[axis].GetInt32()),
                summary.GetProperty("method").ToString(),
                summary.GetProperty("unknowns").GetInt64(),
                (summary.TryGetProperty("total_iterations", out JsonElement all) ? all : summary.GetProperty("iterations"))
                    .GetInt32(),
                Time("model") + Time("setup") + Time("solve") + Time("recovery"),
                Time("setup"),
                Time("solve"),
                Time("communication"));
        }
        catch (Exception fault)
            when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw MsmfeException.BadInput(path, "this is not a summary that msmfe wrote. Delete it, and repeat its run.");
        }
    }
}
