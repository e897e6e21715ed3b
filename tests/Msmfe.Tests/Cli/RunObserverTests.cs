using Msmfe.Cli;
using Msmfe.Cli.Display;
using Msmfe.Core.Parallel;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Advice;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Tests.Cli;

internal sealed class RunObserverTests
{
    [Test]
    public void ATerminalIsLeftWithEachWarningOnceAndNoProgress()
    {
        using var terminal = new StringWriter();
        var session = new Session(SingleRank.Instance, TextWriter.Null, terminal) { ErrorIsTerminal = true };
        using (var observer = new RunObserver(session, quiet: false))
        {
            observer.Stage("a stage with a long name");
            observer.Stage("short");
            Assert.That(Screen(terminal), Does.Match(@"^ +[\d.]+ s  short$"));
            observer.Warn("thin");
            observer.Warn("thin");
            observer.Stage("last");
        }

        Assert.That(Screen(terminal), Is.EqualTo("warning: thin\n"));
    }

    [TestCase(0.1, 4, "may need about 4 more")]
    [TestCase(1.0, 200, "has stopped falling")]
    [TestCase(1.5, 4, "solver.max_iterations stopped it")]
    public void NoConvergenceIsExplainedFromTheResiduals(double rate, int iterations, string explanation)
    {
        double[] history = [.. Enumerable.Range(0, iterations + 1).Select(n => Math.Pow(rate, n))];
        var convergence = new Convergence("cg", false, iterations, history[^1], false, history);
        var failure = StoppingAdvice.OnFailure(convergence, new SolverSettings(2e-8, iterations));
        Assert.That(new CommandLineWording(canResume: true).Say(failure), Does.Contain(explanation));
    }

    // What stays visible when each carriage return starts to overwrite its line.
    private static string Screen(StringWriter terminal) => string.Join('\n', terminal.ToString().Split('\n').Select(line =>
        line.Split('\r').Aggregate((shown, next) => next + shown[Math.Min(next.Length, shown.Length)..]).TrimEnd()));
}
