using System.Globalization;
using Msmfe.Core.Parallel;

namespace Msmfe.Tests.Faults;

/// <summary>Problem files for the structures that several tests share, each with its closed form.</summary>
internal static class Structures
{
    public const string Clamp = "{ side = 'x-', displacement = [0, 0, 0] }";

    /// <summary>Timoshenko's P L³ / 3EI + 1.2 P L / GA for <see cref="Cantilever"/>.</summary>
    public const double CantileverTip = -(4000 + 1.2 * 10 * 2.6);

    /// <summary>6M / t² at the middle of its span.</summary>
    public const double CantileverStress = 30;

    /// <summary>10 long and 1 square, with E = 1 and a unit force at its tip.</summary>
    public static string Cantilever(int along, int across) => $$"""
        grid = { cells = [{{along}}, {{across}}, {{across}}], size = [10, 1, 1] }
        material = [{ young = 1, poisson = 0.3 }]
        boundary = [{{Clamp}}, { side = 'x+', traction = [0, 0, -1] }]
        probe = [{ name = 'tip', point = [10, 0.5, 0.5] }, { name = 'surface', point = [5, 0.5, 1] }]
        """;

    /// <summary>The twist per length of a bar 1 thick and 10 widths long, with G = 1, under a unit torque.</summary>
    public static double Twist(int width, int along, int across, int through)
    {
        var answer = Answer.To($$"""
            constants = { b = {{width}}, polar = 'b * (b^2 + 1) / 12' }
            grid = { cells = [{{along}}, {{across}}, {{through}}], size = ['10 * b', 'b', 1], origin = [0, '-b / 2', -0.5] }
            material = [{ young = 2.6, poisson = 0.3 }]
            boundary = [{{Clamp}}, { side = 'x+', traction = [0, '-z / polar', 'y / polar'] }]
            probe = [{ name = 'near', point = ['2.5 * b', 'b / 2', 0] }, { name = 'far', point = ['7.5 * b', 'b / 2', 0] }]
            """);
        return (answer.Displacement("far").Z - answer.Displacement("near").Z) / (width / 2.0) / (5 * width);
    }

    /// <summary>The same by Saint-Venant's series.</summary>
    public static double SaintVenantTwist(int width) => 3 / (width - 192 / Math.Pow(Math.PI, 5)
        * Enumerable.Range(0, 20).Select(n => 2 * n + 1).Sum(n => Math.Tanh(n * Math.PI * width / 2) / Math.Pow(n, 5)));

    /// <summary>A strip 20 long and 1 thick in plane strain, with E = 1, clamped and with a unit force at its tip.</summary>
    public static string Strip(int through, double poisson) => string.Create(CultureInfo.InvariantCulture, $$"""
        grid = { cells = [20, 1, {{through}}], size = [20, 1, 1], periodic = ['y'] }
        material = [{ young = 1, poisson = {{poisson}} }]
        boundary = [{{Clamp}}, { side = 'x+', traction = [0, 0, -1] }]
        probe = [{ name = 'tip', point = [20, 0.5, 0.5] }, { name = 'surface', point = [10, 0.5, 1] }]
        """);

    public static double StripTip(double poisson) => -(32000 * (1 - poisson * poisson) + 1.2 * 20 * 2 * (1 + poisson));
}
