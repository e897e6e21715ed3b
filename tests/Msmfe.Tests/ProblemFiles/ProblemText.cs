using System.Globalization;
using System.Text;
using Msmfe.Cli;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ProblemFiles;
using Msmfe.Tests.Support;

namespace Msmfe.Tests.ProblemFiles;

/// <summary>Small problem files, and ways to see what was read from one.</summary>
internal static class ProblemText
{
    /// <summary>Three lines.</summary>
    public const string SmallGrid = "[grid]\ncells = [2, 3, 4]\nsize = [1, 1, 1]\n";

    /// <summary>Three lines.</summary>
    public const string Steel = "[[material]]\nyoung = 210\npoisson = 0.3\n";

    /// <summary>Six lines, which end in the material.</summary>
    public const string Cuboid = SmallGrid + Steel;

    public static Problem Parse(string text, params string[] overrides) =>
        ProblemFile.Parse(text, "p.toml", "", overrides, CommandLineWording.Default.OverrideName);

    /// <summary>The message with which <paramref name="read"/> refuses its input.</summary>
    public static string Refusal(Action read)
    {
        MsmfeException failure = Assert.Throws<MsmfeException>(() => read())!;
        Assert.That(failure.Kind, Is.EqualTo(FailureKind.BadInput));
        Assert.That(failure.InWords(), Does.Not.Contain("\n"));
        return failure.InWords();
    }

    /// <summary>The value at (1, 2, 3), where every field is 5.</summary>
    public static double ValueOf(Formula formula)
    {
        var points = new PointBatch([[5], [5]]);
        points.Add(new Vec3(1, 2, 3), new Vec3(1, 2, 3), 0);
        double[] value = [0];
        formula.Evaluate(points, value);
        return value[0];
    }

    /// <summary>As "z-: u0 t1.5 ." for a displacement, a traction and a component that is left alone.</summary>
    public static string Describe(BoundaryRule rule) => $"{rule.Side.Name()}: " + string.Join(
        ' ', rule.Components.Select(c => c is null ? "." : (c.IsDisplacement ? "u" : "t") + Show(c.Value)));

    /// <summary>All that was read, but for the places where it was written.</summary>
    public static string Describe(Problem problem)
    {
        var text = new StringBuilder().AppendLine(CultureInfo.InvariantCulture, $"{problem.Method} {problem.Coupling}");
        void Line(params object?[] parts) => text.AppendJoin(' ', parts.Select(Show)).AppendLine();
        for (int axis = 0; axis < 3; axis++)
        {
            Line(problem.Grid[axis].Nodes.ToArray(), problem.Grid[axis].IsPeriodic);
        }

        Line([.. problem.Fields.Select(field => field.Read(problem.Grid.Box))]);
        foreach (Material m in problem.Materials)
        {
            Line(m.Name, m.Where, m.Elasticity?.Form, m.Elasticity?.Constants, m.Density, m.Expansion, m.Biot);
        }

        Line([.. problem.Boundaries.Select(rule => $"{Describe(rule)} where {Show(rule.Where)};")]);
        Line(problem.Load.BodyForce, problem.Load.Gravity, problem.Load.Temperature, problem.Load.PorePressure);
        Line(problem.Solver.Tolerance, problem.Solver.MaxIterations, problem.Solver.DropLoosePieces, problem.ExactDisplacement);
        Line([.. problem.Probes.Select(probe => $"{probe.Name} {probe.Point}")]);
        return text.ToString();
    }

    private static string Show(object? value) => value switch
    {
        Formula formula => Show(ValueOf(formula) + 0.0),
        System.Collections.IEnumerable items and not string => $"[{string.Join(' ', items.Cast<object>().Select(Show))}]",
        _ => Convert.ToString(value ?? "-", CultureInfo.InvariantCulture)!,
    };
}
