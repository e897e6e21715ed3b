using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>From a problem to each rank's solid cells, on a partition that balances them.</summary>
internal static class BodyBuilder
{
    // Entries of a vector, and places in a block, are 32-bit.
    private const long LargestBlock = 500_000_000;

    /// <summary>Collective.</summary>
    public static Body Build(Problem problem, RunContext context)
    {
        ICommunicator world = context.World;
        var block = new Block(problem.Grid, Partition.For(problem.Grid, world.Size), world);
        (FieldSamples fields, MaterialMap materials) = Sample(problem, block);
        if (world.Size > 1 && (materials.HasFluid || problem.Materials.Any(material => material.Elasticity is null)))
        {
            long[][] solid = CountByLayer(block, materials, withFluid: false);
            var balanced = new Block(problem.Grid, Partition.Balanced(block.Partition.Blocks, solid), world);
            if (world.Any(balanced.Owned != block.Owned))
            {
                block = balanced;
                (fields, materials) = Sample(problem, block);
            }
        }

        var body = new Body(problem, block, fields, materials, materials.SolidPlaces());
        if (body.Cells.TotalCount == 0)
        {
            throw problem.Refusal(materials.HasFluid ? new NoSolidBesideFluid() : new EveryCellVoid());
        }

        WarnOfIdleMaterials(body, context.Observer);
        WarnOfDegrees(body, context.Observer);
        return body;
    }

    /// <summary>Collective. By axis, how many cells of solid or fluid each slice across it holds.</summary>
    public static long[][] FilledByLayer(Problem problem, ICommunicator world)
    {
        var block = new Block(problem.Grid, Partition.For(problem.Grid, world.Size), world);
        (_, MaterialMap materials) = Sample(problem, block);
        return CountByLayer(block, materials, withFluid: true);
    }

    private static (FieldSamples, MaterialMap) Sample(Problem problem, Block block)
    {
        if (block.World.Any(block.Padded.Count > LargestBlock))
        {
            throw new MsmfeException(FailureKind.Environment, new BlockTooLarge(LargestBlock)).Everywhere();
        }

        var fields = new FieldSamples(problem.Fields, problem.Refinement, block);
        return (fields, MaterialMap.Of(problem, block, fields));
    }

    private static long[][] CountByLayer(Block block, MaterialMap materials, bool withFluid)
    {
        long[][] layers = [new long[block.Grid.X.Cells], new long[block.Grid.Y.Cells], new long[block.Grid.Z.Cells]];
        foreach (Index3 cell in block.Owned.Cells())
        {
            ref readonly CellMaterial kind = ref materials.At(block.Padded.Offset(cell));
            if (!kind.IsVoid || (withFluid && kind.IsFluid()))
            {
                layers[0][cell.X]++;
                layers[1][cell.Y]++;
                layers[2][cell.Z]++;
            }
        }

        Array.ForEach(layers, counts => block.World.AllReduce(counts, Reduction.Sum));
        return layers;
    }

    private static void WarnOfDegrees(Body body, IRunObserver? observer)
    {
        foreach ((int entry, Material material) in body.Problem.Materials.Index())
        {
            if (material.Orientation?.Form == OrientationForm.Euler
                && body.World.Max(body.Materials.LargestAngles[entry]) is > 4 * Math.PI and double largest)
            {
                observer?.Warn(new AnglesLookLikeDegrees(largest) { Origin = material.Origin });
            }
        }
    }

    private static void WarnOfIdleMaterials(Body body, IRunObserver? observer)
    {
        IReadOnlyList<Material> materials = body.Problem.Materials;
        long[] used = new long[materials.Count];
        foreach (ref readonly CellMaterial kind in body.Materials.Kinds[(MaterialMap.Outside + 1)..])
        {
            used[kind.Entry] = 1;
        }

        body.World.AllReduce(used, Reduction.Max);

        // An entry with no `where` replaces all before it, which the problem's own warnings say.
        int first = materials.Count;
        while (first > 0 && materials[first - 1].Where is not null)
        {
            first--;
        }

        for (int entry = first; entry < materials.Count; entry++)
        {
            if (used[entry] == 0 && materials[entry].Origin.Length > 0)
            {
                observer?.Warn(new UnusedMaterial { Origin = materials[entry].Origin });
            }
        }
    }
}
