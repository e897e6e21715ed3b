using MathNet.Numerics.LinearAlgebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Homogenization;
using Msmfe.Elasticity.Problems;
using Msmfe.Tests.Supports;
using Msmfe.Tests.Theory;
using static Msmfe.Tests.Homogenization.Cells;

namespace Msmfe.Tests.Homogenization;

internal sealed class RollerTests
{
    private static readonly Index3 Size = new(6, 5, 4);

    [Test]
    public void AUniformOrthotropicBlockReturnsItsConstants([Values] Method method)
    {
        var said = new Verdict();
        var problem = new Problem { Method = method, Grid = Models.Graded(3, 4, 2), Materials = [new(Models.Orthotropic)] };
        Assert.That(
            Homogenize(problem, CellConditions.Rollers, observer: said).Stiffness.ToRowMajorArray(),
            Is.EqualTo(Models.Orthotropic.Constants.Select(constant => constant.ConstantValue!.Value)).Within(1e-10));
        Assert.That(said.AllSaid, Is.Empty);
    }

    [Test]
    public void AScanIsSofterThanWithDisplacementsAndLikeItsMirroredCell()
    {
        static int Folded(int cell, int cells) => Math.Min(cell, 2 * cells - 1 - cell);
        static Matrix<double> Orthotropic(EffectiveMaterial material) =>
            material.Stiffness.MapIndexed((i, j, entry) => i == j || (i < 3 && j < 3) ? entry : 0);
        Problem scan = Voxels.Scan(Size, IsSolid);
        Matrix<double> rollers = Orthotropic(Homogenize(scan, CellConditions.Rollers));
        EffectiveMaterial held = Homogenize(scan, CellConditions.Displacement);
        Matrix<double>[] rising = [held.Bounds.Reuss, rollers, Orthotropic(held), held.Bounds.Voigt];
        Assert.That(
            rising.Zip(rising[1..], (lower, upper) => (upper - lower).Evd(Symmetricity.Symmetric).EigenValues[0].Real),
            Is.All.GreaterThan(1e-3));

        // The two are one problem before discretization. The springs at a support differ from those between two cells.
        Matrix<double> mirrored = Homogenize(
            Voxels.Scan(Index3.Of(d => 2 * Size[d]), cell => IsSolid(Index3.Of(d => Folded(cell[d], Size[d]))))).Stiffness;
        Assert.That(rollers.Diagonal().ToArray(), Is.EqualTo(mirrored.Diagonal().ToArray()).Within(0.2).Percent);
    }

    [Test]
    public void ASampleThatIsNotOrthotropicGetsAWarning()
    {
        var said = new Verdict();
        Problem slanted = Voxels.Scan(new(8, 8, 2), cell => Math.Abs(cell.X - cell.Y) < 3);
        Homogenize(slanted, CellConditions.Rollers, observer: said);
        Assert.That(said.Warnings, Has.One.Contains("orthotropic along the grid's axes"));
    }

    private static bool IsSolid(Index3 cell) => Math.Sin(1.1 * cell.X + 0.4) + Math.Sin(1.3 * cell.Y + 0.9 * cell.Z) > -0.7;
}
