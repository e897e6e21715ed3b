using Msmfe;
using Msmfe.Cli;
using Msmfe.Mpi;

var job = new Job(message => Console.Error.WriteLine($"error: {message}"));
var signals = new Signals();
signals.Listen(signal => job.Abort(new Outcome((int)FailureKind.Interrupted, $"interrupted by {signal.Name()}.")));
return job.Run(world => VerbParser.Parse(args).Run(new Session(world, Console.Out, Console.Error)
{
    Signals = signals,
    ErrorIsTerminal = world.Rank == 0 && !Console.IsErrorRedirected,
}));
