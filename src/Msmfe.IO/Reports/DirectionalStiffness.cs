using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Young's modulus of an anisotropic material by direction, and polar plots of it in the coordinate planes.</summary>
internal sealed class DirectionalStiffness
{
    private const int Directions = 180;
    private const int Radius = 100;

    // A mode with no stiffness, as where the solid does not reach across the cell, gets this share of the largest.
    private const double Softest = 1e-12;

    private readonly Evd<double> _modes;

    /// <param name="stiffness">Row by row, in Voigt order with engineering shear.</param>
    public DirectionalStiffness(IReadOnlyList<double> stiffness) => _modes =
        Matrix<double>.Build.Dense(6, 6, (i, j) => (stiffness[6 * i + j] + stiffness[6 * j + i]) / 2).Evd(Symmetricity.Symmetric);

    /// <summary>1 / (s · C⁻¹s), where s = n ⊗ n is the unit stress along the unit vector n.</summary>
    public double YoungsModulus(Vec3 n)
    {
        Vector<double> stress = Vector<double>.Build.Dense([n.X * n.X, n.Y * n.Y, n.Z * n.Z, n.Y * n.Z, n.X * n.Z, n.X * n.Y]);
        Vector<double> amplitudes = _modes.EigenVectors.TransposeThisAndMultiply(stress), moduli = _modes.D.Diagonal();
        return moduli.Maximum() > 0
            ? 1 / amplitudes.PointwisePower(2).DotProduct(1 / moduli.PointwiseMaximum(Softest * moduli.Maximum()))
            : 0;
    }

    /// <summary>The three plots share one scale.</summary>
    public void AddPlots(Html html)
    {
        (int Across, int Up)[] planes = [(0, 1), (0, 2), (1, 2)];
        double[][] moduli = [.. planes.Select(plane => Enumerable.Range(0, Directions).Select(n =>
            YoungsModulus(Vec3.Along(plane.Across, Math.Cos(Angle(n))) + Vec3.Along(plane.Up, Math.Sin(Angle(n))))).ToArray())];
        double largest = Math.Max(moduli.Max(plane => plane.Max()), double.Epsilon);
        html.AddMarkup("<div class=\"polar\">\n");
        foreach (((int across, int up), double[] values) in planes.Zip(moduli))
        {
            html.AddMarkup(
                "<figure><svg viewBox=\"-125 -125 250 240\" role=\"img\" aria-label=\"Young's modulus by direction\">");
            html.Add($"<circle class=\"rule\" r=\"{Radius}\"/><circle class=\"rule\" r=\"{Radius / 2}\"/>");
            html.Add($"<path class=\"rule\" d=\"M-{Radius} 0H{Radius}M0 -{Radius}V{Radius}\"/>");
            html.Add(
                $"<text x=\"{Radius + 7}\" y=\"4\">{"xyz"[across]}</text><text x=\"-3\" y=\"-{Radius + 8}\">{"xyz"[up]}</text>");
            html.Add($"<text x=\"60\" y=\"-86\">{Numbers.Real(largest, 3)}</text><polygon class=\"curve filled\" points=\"");
            for (int n = 0; n < Directions; n++)
            {
                double radius = Radius * values[n] / largest;
                html.Add($"{radius * Math.Cos(Angle(n)):0.#},{-radius * Math.Sin(Angle(n)):0.#} ");
            }

            double least = values.Min() < 1e-6 * largest ? 0 : values.Min();
            html.Add($"\"/></svg><figcaption>{"xyz"[across]}{"xyz"[up]} plane ");
            html.Add($"<span>{Numbers.Real(least, 4)} to {Numbers.Real(values.Max(), 4)}</span></figcaption></figure>\n");
        }

        html.AddMarkup("</div>");
    }

    private static double Angle(int direction) => 2 * Math.PI * direction / Directions;
}
