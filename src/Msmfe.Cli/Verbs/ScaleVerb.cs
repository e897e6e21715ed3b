using CommandLine;
using Msmfe.Cli.Runs;
using Msmfe.Cli.Scaling;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Verbs;

[Verb("scale", HelpText = "Time a problem on several numbers of ranks.")]
internal sealed class ScaleVerb : ProblemOptions, IVerb
{
    private const string Table = "scaling.csv", Plots = "scaling.png";

    [Option("strong", HelpText = "Keep the problem as it is.")]
    public bool Strong { get; set; }

    [Option("weak", HelpText = "Refine the problem, so that each rank keeps the same number of cells.")]
    public bool Weak { get; set; }

    [Option(
        "ranks",
        Required = true,
        Separator = ',',
        MetaValue = "1,2,4",
        HelpText = "The numbers of ranks. The least is the baseline.")]
    public IEnumerable<int> Ranks { get; set; } = [];

    [Option("repeat", MetaValue = "N", HelpText = "The runs of each size, of which the median counts. The default is 3.")]
    public int Repeat { get; set; } = 3;

    [Option(
        "launcher",
        MetaValue = "COMMAND",
        HelpText = "What stands before \"-n RANKS\". The default is MSMFE_MPIEXEC, or mpiexec.")]
    public string? Launcher { get; set; }

    [Option(
        "cores",
        MetaValue = "N",
        HelpText = "The cores that the launcher has. The default is this machine's, or no limit for batch jobs.")]
    public int? Cores { get; set; }

    [Option("batch", MetaValue = "slurm|pbs", HelpText = "Run nothing, but write a batch job for each number of ranks.")]
    public Scheduler? Batch { get; set; }

    [Option("ranks-per-node", MetaValue = "N", HelpText = "How the batch jobs fill their nodes.")]
    public int? RanksPerNode { get; set; }

    [Option("collect", HelpText = "Run nothing, but report on the runs that the same command's batch jobs have finished.")]
    public bool Collect { get; set; }

    public bool WritesFiles => true;

    public int Run(Session session)
    {
        Validate(session);
        Problem problem = Load(session);
        var study = new Study(this, problem, [.. Ranks.Distinct().Order()], Weak, Repeat);
        if (problem.Cases.Count > 0 && !Quiet)
        {
            session.Error.WriteLine($"note: each run solves {Numbers.Count(problem.Cases.Count, "case")} on one set-up, and its "
                + "times and iterations are their sums. To time the file's own loads alone, add --set case=[].");
        }

        if (Batch is { } scheduler)
        {
            string[] jobs = [.. study.Sizes.Select(size => BatchJob.FileName(study, size, scheduler))];
            using var folder = OutputFolder.Open(session.World, OutputPath, jobs);
            var job = new BatchJob(scheduler, Launcher, RanksPerNode);
            folder.Publish(staging => Array.ForEach(
                study.Sizes,
                size => staging.WriteText(BatchJob.FileName(study, size, scheduler), () => job.Script(study, size))));
            session.Out.WriteLine(
                "Submit these jobs. When they have run, repeat this command with --collect in place of --batch.");
            Array.ForEach(
                jobs, name => session.Out.WriteLine($"  {job.SubmitCommand} {BatchJob.Quote(Path.Combine(OutputPath, name))}"));
            return 0;
        }

        string[] results = [$"{study.Kind}-{Table}", $"{study.Kind}-{Plots}"];
        using var output = OutputFolder.Open(session.World, OutputPath, results);
        if (!Collect)
        {
            new StudyRunner(session, Launcher, Quiet).Run(study);
        }

        var table =
            new ScalingTable(study.Collect(session.Error), Cores ?? (Collect ? int.MaxValue : Environment.ProcessorCount));
        session.Out.Write(table.ToText(study.Kind));
        output.Publish(staging =>
        {
            staging.WriteText(results[0], table.ToCsv);
            staging.Write(results[1], file => file.Write(ScalingPlots.Png(table, Weak)));
        });
        session.Out.WriteLine($"Results in {OutputPath}: {string.Join(", ", results)}");
        return 0;
    }

    private void Validate(Session session)
    {
        string? fault = session.World.Size > 1 ? "scale starts its own runs. Run it without mpiexec or -n, and give it --ranks."
            : Strong == Weak ? "choose one of --strong and --weak."
            : Ranks.Any(ranks => ranks < 1) ? "--ranks takes numbers from 1 up, such as 1,2,4."
            : Repeat < 1 || Cores < 1 || RanksPerNode < 1 ? "--repeat, --cores and --ranks-per-node take numbers from 1 up."
            : Batch is not null && Collect ? "give --batch to write the jobs, and --collect alone once they have run."
            : Batch is { } scheduler && !Enum.IsDefined(scheduler) ? "--batch takes slurm or pbs."
            : null;
        if (fault is not null)
        {
            throw MsmfeException.BadInput("", fault).Everywhere();
        }
    }
}
