using System.Runtime.Intrinsics.X86;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Simd;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>What a rank's vertex factors will take, judged from a few layers of its vertices without factoring any.</summary>
/// <param name="Bytes">In both precisions.</param>
/// <param name="DistinctShare">The share of the batches that cannot use an earlier one's factors.</param>
internal readonly unsafe record struct FactorSample(double Bytes, double DistinctShare)
{
    private const int Layers = 8;

    // The first few hundred batches are new in any body, and say nothing of the rest.
    private const int AlwaysNewBatches = 200;

    private const nint Stored = 1;
    private const nint Refactored = 2;

    /// <summary>Collective.</summary>
    /// <param name="softens">Whether some cell is nearly incompressible.</param>
    /// <param name="rounds">Whether CG takes its products in single precision.</param>
    public static FactorSample Of(MixedBody body, bool softens, bool rounds)
    {
        MixedBody? nearby = softens ? null : NearbyMaterials.For(body);
        var cycle = new VertexKernel<PortableLanes<double>>(nearby ?? body);
        int lanes = Avx512F.IsSupported ? WideLanes<double>.Count : PortableLanes<double>.Count;
        using var scratch = new Arena();
        using var known = new Interner(lanes * sizeof(VertexSignature), 1 << 13);
        var group = new VertexGroup(body, lanes, scratch);
        var kernel = new VertexKernel<PortableLanes<double>>(body);

        // A cycle on nearby materials cannot lend its factors to CG, whose rounded products then have their own.
        bool roundsApart = rounds && nearby is not null;
        int roundedRecipe = kernel.StiffnessAt + Refactoring<PortableLanes<float>>.RecipeSize(kernel.VertexRotation);
        CellBox owned = body.Block.Owned;
        int step = Math.Max(1, (owned.Size.Z + 1) / Layers);
        double batches = 0;
        double distinct = 0;
        double doubles = 0;
        double floats = 0;
        double cells = 0;
        for (int k = owned.Start.Z + step / 2; k <= owned.End.Z; k += step)
        {
            for (group.Load(owned.Start.With(2, k)); group.Count > 0 && group.Vertices[0].Z == k; group.Load(group.End))
            {
                ref nint seen = ref known[group.Signatures];
                batches++;
                if (seen == 0)
                {
                    FactorForm form = group.Form();
                    bool isRefactored = form == FactorForm.Anisotropic && body.HasCoupledCells && !softens;
                    seen = isRefactored ? Refactored : Stored;
                    distinct++;
                    doubles += kernel.FactorCount(isRefactored ? FactorForm.Refactored : form);
                    floats += cycle.FactorCount(isRefactored && nearby is not null ? FactorForm.Plain : form);
                    floats += !roundsApart ? 0 : isRefactored ? roundedRecipe : kernel.FactorCount(form);
                }
                else if (seen == Refactored)
                {
                    seen = Stored;
                    doubles += kernel.FactorCount(FactorForm.Anisotropic);
                    floats += roundsApart ? kernel.FactorCount(FactorForm.Anisotropic) : 0;
                }

                for (int lane = 0; lane < group.Count; lane++)
                {
                    cells += group.Entries[8 * lane + 7] >= 0 ? 1 : 0;
                }
            }
        }

        double common = step == 1 ? 1 : Math.Max(0, 1 - AlwaysNewBatches / Math.Max(1, distinct));
        double sampledBytes = common * lanes * (doubles * sizeof(double) + floats * sizeof(float));
        return cells == 0 ? default : new(sampledBytes * body.Cells.Count / cells, common * distinct / batches);
    }
}
