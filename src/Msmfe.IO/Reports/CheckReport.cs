using System.Text;
using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Puts the page of a model that was only checked into an output folder, and spares the report of a run.</summary>
internal sealed class CheckReport : IDisposable
{
    /// <summary>Near the start of such a page, and of no other.</summary>
    public const string Mark = "<meta name=\"msmfe\" content=\"check\">";

    private const string Page = "report.html";
    private const string Aside = "check-report.html";

    private readonly ICommunicator _world;
    private readonly OutputFolder _folder;

    /// <summary>Collective. Takes the folder.</summary>
    public CheckReport(ICommunicator world, string path)
    {
        _world = world;
        _folder = OutputFolder.Open(world, path, Page, Aside);
    }

    /// <summary>Collective. Only rank 0 makes the page. Returns a sentence that says where it is.</summary>
    public string Publish(Func<string> page)
    {
        bool spare = _world.Any(_world.Together(() => _world.Rank == 0 && HoldsARunsReport()));
        string name = spare ? Aside : Page;
        _folder.Publish(spare ? [Aside] : [Page, Aside], staging => staging.WriteText(name, page));
        return $"The model is pictured in {Path.Combine(_folder.Name, name)}"
            + (spare ? $", since {Page} there is an earlier run's." : ".");
    }

    public void Dispose() => _folder.Dispose();

    private bool HoldsARunsReport()
    {
        if (!_folder.Holds(Page))
        {
            return false;
        }

        byte[] start = new byte[256];
        Disk.Guard(_folder.Name, () =>
        {
            using FileStream file = File.OpenRead(Path.Combine(_folder.FullPath, Page));
            file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        });
        return !Encoding.UTF8.GetString(start).Contains(Mark, StringComparison.Ordinal);
    }
}
