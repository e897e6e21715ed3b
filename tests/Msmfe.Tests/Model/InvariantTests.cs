using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Mixed.Pressures;
using Msmfe.Elasticity.Results;
using Msmfe.Tests.Support;
using Msmfe.Tests.Theory;

namespace Msmfe.Tests.Model;

/// <summary>What every solution must obey, on random models.</summary>
internal sealed class InvariantTests
{
    private const int Count = 40;
    private const int MostCells = 6;
    private const double Tolerance = 1e-8;

    [Test]
    public void TheSupportCarriesTheLoadAndTheEnergyIsHalfItsWork() => SmallModel.ForAll(Count, MostCells, model =>
    {
        Solution solution = Models.Solve(model.ToProblem());
        Vec3 load = Forces(model).Aggregate(default(Vec3), (sum, one) => sum + one.Force);
        Vec3 reaction = solution.Summary.Sides[(int)Sides.Of(model.Clamped, false)].Force;
        Assert.That((load + reaction).Length, Is.LessThan(Tolerance * load.Length));
        Assert.That(
            solution.Summary.Sides.Aggregate(load, (sum, side) => sum + side.Force).Length, Is.LessThan(Tolerance * load.Length));
        Assert.That(solution.Summary.EquilibriumError, Is.LessThan(Tolerance));
        Assert.That(2 * solution.Summary.StrainEnergy / Work(model, solution), Is.EqualTo(1).Within(Tolerance));
    });

    [Test]
    public void LoadsAreReciprocalAndAddUp() => SmallModel.ForAll(Count, MostCells, first =>
    {
        SmallModel second = first with { Force = cell => new Vec3(Math.Sin(cell.Y + 1), cell.Z - 1, Math.Cos(cell.X * cell.Z)) };
        SmallModel both = first with { Force = cell => 2 * first.Force(cell) - 3 * second.Force(cell) };
        (Solution one, Solution other) = (Models.Solve(first.ToProblem()), Models.Solve(second.ToProblem()));
        double scale = Math.Sqrt(Work(first, one) * Work(second, other));
        Assert.That(Work(first, other), Is.EqualTo(Work(second, one)).Within(Tolerance * scale));
        AssertClose(
            Models.Solve(both.ToProblem()), first.Grid.Box, (field, cell) =>
                one.Read(field, cell).Zip(other.Read(field, cell), (a, b) => 2 * a - 3 * b));
    });

    [TestCase(0, 1, new[] { 1, 0, 2, 3, 5, 4 })]
    [TestCase(1, 2, new[] { 0, 2, 1, 5, 4, 3 })]
    public void ExchangingTwoAxesExchangesTheResults(int a, int b, int[] order) => SmallModel.ForAll(Count, MostCells, model =>
    {
        Solution original = Models.Solve(model.ToProblem());
        SmallModel exchanged = model.Exchange(a, b);
        AssertClose(Models.Solve(exchanged.ToProblem()), exchanged.Grid.Box, (field, cell) =>
        {
            double[] values = original.Read(field, cell.With(a, cell[b]).With(b, cell[a]));
            return order.Take(values.Length).Select(component => values[component]);
        });
    });

    [Test]
    public void TranslatingAPeriodicImageTranslatesTheResults() => SmallModel.ForAll(Count, MostCells, model =>
    {
        Solution original = Models.Solve(model.ToProblem());
        AssertClose(
            Models.Solve(model.Translate().ToProblem()), model.Grid.Box, (field, cell) => original.Read(field, model.Next(cell)));
    });

    [TestCase(2, 3, 40)]
    [TestCase(3, 12, 15)]
    [TestCase(8, 4, 20)]
    [TestCase(12, 10, 8)]
    public void TheRanksDoNotMatter(int ranks, int mostCells, int count) => SmallModel.ForAll(count, mostCells, model =>
    {
        Solution alone = Models.Solve(model.ToProblem());
        Solution[] shared = ThreadRanks.Run(ranks, world => Models.Solve(model.ToProblem(), world));
        Solution Owner(Index3 cell) => shared.Single(solution => solution.Cells.Block.Contains(cell));
        AssertClose(alone, model.Grid.Box, (field, cell) => Owner(cell).Read(field, cell));
        foreach (var part in new Func<SideResult, Vec3>[] { s => s.Force, s => s.Moment, s => s.MeanDisplacement })
        {
            double[] Of(Solution solution) => [.. solution.Summary.Sides.Select(part).SelectMany(v => new[] { v.X, v.Y, v.Z })];
            WrittenFields.AssertClose(Of(shared[^1]), Of(alone), Tolerance, "the sides");
        }
    });

    private static IEnumerable<(Index3 Cell, Vec3 Force)> Forces(SmallModel model) =>
        from cell in model.Grid.Box.Cells()
        where model.Young(cell) != 0
        select (cell, model.Widths[0][cell.X] * model.Widths[1][cell.Y] * model.Widths[2][cell.Z] * model.Force(cell));

    private static double Work(SmallModel load, Solution solution) => Forces(load).Sum(one =>
    {
        double[] u = solution.Read(ResultField.Displacement, one.Cell);
        return one.Force.Dot(new Vec3(u[0], u[1], u[2]));
    });

    private static void AssertClose(Solution solution, CellBox box, Func<ResultField, Index3, IEnumerable<double>> expected)
    {
        foreach (ResultField field in new[] { ResultField.Displacement, ResultField.Stress })
        {
            double[] wanted = [.. box.Cells().SelectMany(cell => expected(field, cell))];
            double error =
                box.Cells().SelectMany(cell => solution.Read(field, cell)).Zip(wanted, (a, b) => Math.Abs(a - b)).Max();
            Assert.That(error, Is.LessThan(Tolerance * wanted.Max(Math.Abs)), field.ToString());
        }
    }
}
