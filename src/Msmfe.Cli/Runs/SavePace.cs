using System.Diagnostics;

namespace Msmfe.Cli.Runs;

/// <summary>
/// Says when a run saves its steps: after each one, unless they are so quick that saving would take a good share of the time.
/// A save costs more as the lists of steps grow, and this keeps the sum of those costs in proportion to the run.
/// </summary>
/// <param name="longestWait">In seconds.</param>
internal sealed class SavePace(double longestWait)
{
    // So many saves take no time to speak of.
    private const int FreeSaves = 20;

    // The time between two saves, over that of the first of them.
    private const double WorkPerSave = 10;

    private int _saves;
    private double _cost;
    private long _lastEnd;

    public bool IsDue =>
        _saves < FreeSaves || Stopwatch.GetElapsedTime(_lastEnd).TotalSeconds >= Math.Min(longestWait, WorkPerSave * _cost);

    public void Time(Action save)
    {
        long start = Stopwatch.GetTimestamp();
        save();
        _saves++;
        _cost = Stopwatch.GetElapsedTime(start).TotalSeconds;
        _lastEnd = Stopwatch.GetTimestamp();
    }
}
