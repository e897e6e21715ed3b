using System.Globalization;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Verification;
using Msmfe.IO.ProblemFiles;

namespace Msmfe.Cli.Studies;

/// <summary>One row of a table in Yazici and Yotov's paper: what was solved, and the five errors as printed.</summary>
/// <param name="Gap">½ − ν in Example 3, and else empty.</param>
/// <param name="Cells">Along each side of the unit cube.</param>
internal sealed record PaperRow(int Table, int Example, string Method, string Gap, int Cells, IReadOnlyList<double> Printed)
{
    // Tight enough that the solver moves no error by a hundredth of its last printed digit.
    private const double Tolerance = 1e-10;

    // Two stress errors have their middle digits transposed. The rates printed beside them fit the digits in this order.
    private static readonly Dictionary<(int Table, int Cells), double> CorrectedStress =
        new() { [(6, 16)] = 7.481e-3, [(7, 8)] = 2.679e-3 };

    public static string CsvHeader => $"table,example,method,k,n,{string.Join(',', SolutionErrors.Names)}";

    public static IReadOnlyList<PaperRow> All { get; } =
    [
        .. Embedded("paper-tables.csv")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1)
            .Select(line => line.Split(','))
            .Select(f =>
                new PaperRow((int)Number(f[0]), (int)Number(f[1]), f[2], f[3], (int)Number(f[4]), [.. f[5..].Select(Number)])),
    ];

    public string Place => $"Table {Table}, h = 1/{Cells}";

    /// <summary>The printed errors, with any misprint corrected.</summary>
    public IReadOnlyList<double> Meant => [CorrectedStress.GetValueOrDefault((Table, Cells), Printed[0]), .. Printed.Skip(1)];

    /// <summary>How the paper measured this row's errors.</summary>
    public NormRules Norms => new()
    {
        Quadrature = Example == 2 ? Quadrature.Gauss4 : Quadrature.Trapezoid3,
        AddDivergenceRows = true,
        RotationAboutXOnly = true,
        ScaledRotation = true,
    };

    /// <summary>The example's own problem file, with the rules by which the paper integrated. Nothing is derived yet.</summary>
    public Problem LoadProblem()
    {
        string file = $"paper-example-{Example}.toml";
        string[] settings =
            [$"method={Method}", $"grid.cells=[{Cells}, {Cells}, {Cells}]", .. Gap == "" ? [] : new[] { $"constants.k={Gap}" }];
        return ProblemFile.Parse(Embedded(file), file, "", settings) with
        {
            Coupling = RotationCoupling.Vertex,
            DataRules = new DataRules(BodyForceAtVertices: true, DisplacementAtFaceCentres: true),
            Solver = new SolverSettings(Tolerance),
        };
    }

    /// <summary>How far an error is from what the paper meant, in units of the last of its four digits.</summary>
    public double Deviation(SolutionErrors computed, int column) =>
        Math.Abs(computed.Values[column] - Meant[column]) / Math.Pow(10, Math.Floor(Math.Log10(Meant[column])) - 3);

    public bool Matches(SolutionErrors computed, int column) => Deviation(computed, column) <= 1;

    public string CsvLine(SolutionErrors computed) => string.Join(',', [
        FormattableString.Invariant($"{Table},{Example},{Method},{Gap},{Cells}"),
        .. computed.Values.Select(error => error.ToString("0.000000e+00", CultureInfo.InvariantCulture))]);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Embedded(string name)
    {
        using var reader = new StreamReader(typeof(PaperRow).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
