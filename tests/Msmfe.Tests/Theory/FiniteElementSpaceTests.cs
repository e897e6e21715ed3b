using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Verification;
using static Msmfe.Tests.Theory.Polynomial;

namespace Msmfe.Tests.Theory;

/// <summary>What Yazici and Yotov prove of the stress space ERT0 and of the auxiliary space Θ.</summary>
internal sealed class FiniteElementSpaceTests
{
    private static readonly VectorField[] Theta = [.. Enumerable.Range(0, 3).SelectMany(ThetaAlong)];

    // The component d at the vertices, and at the midpoints of the edges of the two faces normal to d.
    private static readonly (Vec3 Point, int Component)[] ThetaFreedoms =
    [
        .. from d in Enumerable.Range(0, 3)
           from p in new CellBox(default, new Index3(3, 3, 3)).Cells()
           where p[d] != 1 && (p[(d + 1) % 3] != 1 || p[(d + 2) % 3] != 1)
           select (0.5 * new Vec3(p.X, p.Y, p.Z), d),
    ];

    [Test]
    public void Ert0HasDimension24AndIsUnisolvent()
    {
        Assert.That(VectorField.Rank(Ert0.Span), Is.EqualTo(24));
        Assert.That(VectorField.Sample(Ert0.Span, Ert0.Freedoms).Rank(), Is.EqualTo(24));
    }

    [Test]
    public void Ert0HasConstantDivergence() => Assert.That(Ert0.Span.Max(v => v.Divergence.Degree()), Is.Zero);

    [Test]
    public void Ert0HasBilinearNormalTracesThatAFacesOwnFreedomsFix([Values] Side side)
    {
        (int d, double at) = (side.Axis(), side.IsUpper() ? 1 : 0);
        for (int n = 0; n < 24; n++)
        {
            bool onFace = Ert0.Freedoms[n].Component == d && Ert0.Freedoms[n].Point[d] == at;
            Assert.That(Ert0.Basis[n][d].On(d, at).Degree(), Is.EqualTo(onFace ? 1 : -1));
        }
    }

    [Test]
    public void ThetaHasDimension48AndIsUnisolvent()
    {
        Assert.That(VectorField.Rank(Theta), Is.EqualTo(48));
        Assert.That(ThetaFreedoms, Has.Length.EqualTo(48));
        Assert.That(VectorField.Sample(Theta, ThetaFreedoms).Rank(), Is.EqualTo(48));
    }

    [Test]
    public void ThetaIsCurlConforming([Range(0, 2)] int d)
    {
        // A face's own tangential freedoms fix the tangential trace, and they do so in the same way from both sides.
        VectorField[] basis = VectorField.Nodal(Theta, ThetaFreedoms);
        for (int n = 0; n < 48; n++)
        {
            (Vec3 point, int component) = ThetaFreedoms[n];
            foreach (int t in new[] { (d + 1) % 3, (d + 2) % 3 })
            {
                foreach (double at in new[] { 0, 1 })
                {
                    Polynomial fromTheNeighbour = component != d && point[d] == at
                        ? basis[Array.IndexOf(ThetaFreedoms, (point.With(d, 1 - at), component))][t].On(d, 1 - at)
                        : 0;
                    Assert.That((basis[n][t].On(d, at) - fromTheNeighbour).Degree(), Is.EqualTo(-1));
                }
            }
        }
    }

    [Test]
    public void TheCurlOfThetaIsTheDivergenceFreePartOfErt0()
    {
        // The divergence maps ERT0 onto the constants, so its kernel has dimension 23.
        VectorField[] curls = [.. Theta.Select(v => v.Curl)];
        Assert.That(curls.Max(v => v.Divergence.Degree()), Is.EqualTo(-1));
        Assert.That(VectorField.Rank(curls.Concat(Ert0.Span)), Is.EqualTo(24));
        Assert.That(VectorField.Rank(curls), Is.EqualTo(23));
    }

    [Test]
    public void TheStressThatErrorsAreMeasuredOnIsTheErt0Function()
    {
        var random = new Random(3);
        double[] corners = [.. Enumerable.Range(0, 72).Select(_ => random.NextDouble())];
        double[] stress = new double[CellPolynomial.StressCoefficients];
        var widths = new Vec3(0.3, 1.1, 2.6);
        CellPolynomial.Stress(corners, widths, stress);
        for (int i = 0; i < 3; i++)
        {
            double Combine(Func<int, double> basis) =>
                Enumerable.Range(0, 24).Sum(n => corners[n / 3 * 9 + 3 * i + n % 3] * basis(n));
            Assert.That(
                CellPolynomial.Divergence(stress, i, widths), Is.EqualTo(Combine(n => Ert0.Divergence(n, widths))).Within(1e-12));
            foreach ((Vec3 point, int d) in from p in ReferenceRules.Gauss3 from d in Enumerable.Range(0, 3) select (p.Point, d))
            {
                Assert.That(
                    CellPolynomial.StressAt(stress, i, d, point - new Vec3(0.5, 0.5, 0.5)),
                    Is.EqualTo(Combine(n => Ert0.Value(n, d, widths, point))).Within(1e-12));
            }
        }
    }

    private static IEnumerable<VectorField> ThetaAlong(int d)
    {
        int s = (d + 1) % 3, t = (d + 2) % 3;
        int[][] monomials =
            [[], [d], [s], [t], [d, s], [d, t], [s, t], [d, s, t], [s, s], [t, t], [d, s, s], [d, t, t], [s, s, t], [s, t, t]];
        return
        [
            .. monomials.Select(axes => VectorField.Along(d, Monomial(axes))),
            VectorField.Along(d, Monomial(0, 1, 2)).Moment,
            new VectorField(Monomial(d, s, s, t, t).Derivative),
        ];
    }
}
