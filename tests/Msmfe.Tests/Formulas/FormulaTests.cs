using CsCheck;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Tests.Support;
using static Msmfe.Tests.Formulas.FormulaSamples;

namespace Msmfe.Tests.Formulas;

internal sealed class FormulaTests
{
    [TestCase("1/2", 0.5)]
    [TestCase("-z^2", -4)]
    [TestCase("z^-1", 0.5)]
    [TestCase("z^3^2", 512)]
    [TestCase("z**7", 128)]
    [TestCase("(-z)^3", -8)]
    [TestCase("8 / z / 2 - 1 - 1", 0)]
    [TestCase("1 + z * 3", 7)]
    [TestCase("1.5e2 + .5 + 2. + 1E-1", 152.6)]
    [TestCase("g * phi + E", 202.4525)]
    [TestCase("0 < x < 0.5", 1)]
    [TestCase("0 < y < 0.5", 0)]
    [TestCase("z >= 2 and z <= 2 and z == 2 and not z != 2", 1)]
    [TestCase("true or x > 1 and false", 1)]
    [TestCase("if(x > 1, 10, if(y > 0.5, 20, 30))", 20)]
    [TestCase("min(z, y, x) + max(x, y)", 1)]
    [TestCase("max(0,5)", 5)]
    [TestCase("mod(-x, 1)", 0.7)]
    [TestCase("hypot(z, 3, 6) + clamp(z, 0, 1)", 8)]
    [TestCase("floor(-x) + 10 * ceil(x) + 100 * round(z + 0.5) + 1000 * sign(-y)", -691)]
    [TestCase("log(exp(z)) + ln(1) + log10(50 * z) + log2(z) + cbrt(-4 * z) + pow(z, 0)", 4)]
    [TestCase("atan2(z, 0) / pi + cos(pi * z) + sin(pi / z) + tan(pi / 4)", 3.5)]
    [TestCase("asin(sin(x)) + acos(cos(x)) + atan(tan(x)) + asinh(sinh(x)) + acosh(cosh(x)) + atanh(tanh(x))", 1.8)]
    [TestCase("−2 × z\u00A0+ 1e−1 + (z ≥ 2) + cos(π)", -3.9)]
    [TestCase("IF(X < 1 AND Phi > 0, Depth * SQRT(4), PI)", 6)]
    [TestCase("if(x < 0, sqrt(-x), 1)", 1)]
    [TestCase("x < 0 and log(-x) > 1", 0)]
    [TestCase("x > 0 or log(-x) > 1", 1)]
    public void Computes(string text, double expected) => Assert.That(Parse(text).At(Point), Is.EqualTo(expected).Within(1e-12));

    [TestCase("", "empty")]
    [TestCase("2 * dpeth", "unknown name 'dpeth' at character 5 of \"2 * dpeth\". Did you mean 'depth'?")]
    [TestCase("G * 2", "Did you mean 'g'?")]
    [TestCase("e^x", "exp(a)")]
    [TestCase("2*xy", "Did you mean x*y?")]
    [TestCase("porosity", "[constants] or [fields]")]
    [TestCase("sqr(x)", "Did you mean 'sqrt'?")]
    [TestCase("arctan(x)", "Did you mean 'atan'?")]
    [TestCase("system(1)", "The functions are")]
    [TestCase("sin x", "sin(a)")]
    [TestCase("x(1 - x)", "x*(…)")]
    [TestCase("2x", "operator is missing")]
    [TestCase("210 GPa", "without units")]
    [TestCase("0,3", "decimal comma")]
    [TestCase("if(x < 0,5, 1, 2)", "decimal comma")]
    [TestCase("max(x, 0,5)", "decimal comma")]
    [TestCase("if(x < 1, 2)", "if(condition, a, b)")]
    [TestCase("“x”", "straight quotes")]
    [TestCase("x = 1", "==")]
    [TestCase("x < 1 && y < 1", "'and'")]
    [TestCase("x²", "x^2")]
    [TestCase("(x + 1", "never closed")]
    [TestCase("x + 1)", "closes nothing")]
    [TestCase("x +", "a value is missing at the end")]
    [TestCase("1e999", "too large")]
    [TestCase("1 / 0", "infinite")]
    [TestCase("sqrt(-x)", "NaN at (0.3, 0.7, 2)")]
    [TestCase("0 * sqrt(-x)", "NaN")]
    [TestCase("sqrt(-x) > 1", "NaN")]
    [TestCase("sqrt(-x) != 1", "NaN")]
    [TestCase("not sqrt(-x)", "NaN")]
    [TestCase("x > 0 and sqrt(-x) < 1", "NaN")]
    [TestCase("x < 0 or sqrt(-x) < 1", "NaN")]
    [TestCase("if(sqrt(-x) > 1, 1, 1)", "NaN")]
    [TestCase("max(sqrt(-x), 1) + sign(sqrt(-x))", "NaN")]
    [TestCase("1 / (z - 2)", "infinite at (0.3, 0.7, 2)")]
    public void ExplainsBadInput(string text, string explanation)
    {
        MsmfeException fault = Assert.Throws<MsmfeException>(() => Parse(text).At(Point))!;
        Assert.That(fault.Kind, Is.EqualTo(FailureKind.BadInput));
        Assert.That(fault.Message, Does.StartWith(Origin + ": ").And.Contain(explanation));
    }

    [TestCase("(", ")")]
    [TestCase("sin(", ")")]
    [TestCase("-", "")]
    [TestCase("not ", "")]
    [TestCase("x^", "")]
    public void LimitsNesting(string before, string after)
    {
        string Nest(int depth) =>
            string.Concat(Enumerable.Repeat(before, depth).Append("x").Concat(Enumerable.Repeat(after, depth)));
        Assert.That(Parse(Nest(FormulaParser.DeepestNesting)).At(Point), Is.InRange(0, 1));
        Assert.That(() => Parse(Nest(15_000)), Throws.TypeOf<MsmfeException>().With.Message.Contains("nesting"));
    }

    [Test]
    public void TakesLongSumsUpToTheLimit()
    {
        string text = "z" + string.Concat(Enumerable.Repeat("+z", FormulaParser.LongestText / 2 - 1));
        Assert.That(Parse(text).BranchByCell().Derivative(2).At(Point), Is.EqualTo(FormulaParser.LongestText / 2));
        Assert.That(Parse(text).At(Point), Is.EqualTo(FormulaParser.LongestText));
        Assert.That(() => Parse(text + "+z"), Throws.TypeOf<MsmfeException>().With.Message.Contains("limit"));
    }

    [Test]
    public void KnowsWhatItDependsOn()
    {
        Assert.That(Parse("if(g > 0, 2 * depth, x)").ConstantValue, Is.EqualTo(6));
        Assert.That(Parse("E * phi").ConstantValue, Is.Null);
        Assert.That(Parse("E * phi").VariesWithinCell, Is.False);
        Assert.That(Parse("E * y").VariesWithinCell, Is.True);
        Assert.That(Parse("E * y").AtCellCentre().VariesWithinCell, Is.False);
    }

    [Test]
    public void ComputesSharedPartsOnce() =>
        Assert.That(new FormulaProgram([Parse("sin(x * y) + sin(x * y)"), Parse("sin(x * y)")]).StepCount, Is.EqualTo(5));

    [TestCase("young_2", true)]
    [TestCase("ν", true)]
    [TestCase("x", false)]
    [TestCase("Or", false)]
    [TestCase("2a", false)]
    [TestCase("a-b", false)]
    public void JudgesNames(string name, bool usable) => Assert.That(FormulaNames.Objection(name) is null, Is.EqualTo(usable));

    [Test]
    public void GivesEachPointItsOwnValueOnSeveralThreads()
    {
        Formula formula = Parse("if(x > 9, sin(x) * phi, y / 3) - x^2");
        double[] field = [.. Enumerable.Range(0, PointBatch.Capacity).Select(n => n + 0.5)];
        int[] wrong = ThreadRanks.Run(4, world =>
        {
            var batch = new PointBatch([field]);
            double[] values = new double[PointBatch.Capacity];
            double Expected(int x, int p) => (x > 9 ? Math.Sin(x) * field[p] : world.Rank / 3.0) - x * x;
            return Enumerable.Range(0, PointBatch.Capacity).Sum(last =>
            {
                batch.Add(new Vec3(last / 3, world.Rank, 0), default, last);
                formula.Evaluate(batch, values);
                return Enumerable.Range(0, batch.Count).Count(p => values[p] != Expected(p / 3, p));
            });
        });
        Assert.That(wrong, Is.All.Zero);
    }

    [Test]
    public void AnswersEveryMutationWithAValueOrOneLine()
    {
        string[] seeds =
        [
            "-g * 7.8e-9 * (depth - z)", "if(x < 0.5 and not phi == 0, E, 1e3 * E)", "sin(pi*x)^2 * exp(-y/2) + atan2(y, x)",
            "0 < mod(x, 0.25) <= 0.1 or max(x, y, z) > 1", "hypot(x - 0.5, y) / sqrt(1 + z**2)",
        ];
        const string Alphabet = "xyzeE0123456789.,+-*/^()<>=! \t\n\0_\"'%&[;−×≤²π“\uD83D\u00A0";
        var edit = Gen.Select(Gen.Int[0, 999], Gen.Int[0, 3], Gen.Char[Alphabet].Array[0, 2]);
        var mutation = Gen.Select(Gen.Int[0, 4], edit.Array[1, 3], (n, edits) => edits.Aggregate(seeds[n], (text, change) =>
        {
            int at = change.Item1 % (text.Length + 1);
            return text.Remove(at, Math.Min(change.Item2, text.Length - at)).Insert(at, new string(change.Item3));
        }));
        var random = new PCG(1, 2025);
        int accepted = 0;
        for (int n = 0; n < 10_000; n++)
        {
            string text = mutation.Generate(random, null, out _);
            try
            {
                Formula formula = Parse(text);
                Assert.That(double.IsFinite(formula.At(Point)), text);
                Assert.That(formula.BranchByCell().At(Point), Is.EqualTo(formula.At(Point)), text);
                Assert.That(double.IsFinite(formula.Derivative(0).At(Point)), text);
                accepted++;
            }
            catch (MsmfeException fault)
            {
                Assert.That(fault.Message, Does.StartWith(Origin).And.Not.Contain("\n"), text);
            }
        }

        Assert.That(accepted, Is.InRange(300, 9_000), "The mutations should reach both outcomes.");
    }
}
