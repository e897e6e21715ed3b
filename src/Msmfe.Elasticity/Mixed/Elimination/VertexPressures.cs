using Msmfe.Core.Memory;
using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>The pressures that <see cref="Softening"/> gives a group of vertices, lane by lane.</summary>
internal sealed unsafe class VertexPressures<TLanes>(MixedBody body, Arena arena)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly double _threshold = body.Grid.PressureThreshold();
    private readonly int* _leaders = arena.Take<int>(Softening.MostPressures * TLanes.Count);
    private readonly int* _members = arena.TakeUnset<int>(Softening.MostPressures * TLanes.Count);

    /// <summary>The most that any lane has.</summary>
    public int Count { get; private set; }

    /// <summary>By cell: the bulk compliance that it has gained.</summary>
    public TLanes* Gains { get; } = arena.Take<TLanes>(8);

    /// <summary>A bit for each cell that a lane's pressure acts on; zero if the lane has no such pressure.</summary>
    public int Members(int lane, int pressure) => _members[Softening.MostPressures * lane + pressure];

    public int Leader(int lane, int pressure) => _leaders[Softening.MostPressures * lane + pressure];

    public void Load(VertexSignature* signatures, ReadOnlySpan<CellMaterial> kinds, double modulus)
    {
        const int Most = Softening.MostPressures;
        double wallContrast = body.Tuning.WallContrast;
        double gain = body.Tuning.SofteningGain;
        Span<double> shear = stackalloc double[8];
        new Span<TLanes>(Gains, 8).Clear();
        new Span<int>(_members, Most * TLanes.Count).Clear();
        Count = 0;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            for (int c = 0; c < 8; c++)
            {
                ref readonly CellMaterial material = ref kinds[signatures[lane].Kinds[c]];
                shear[c] = material.IsBelow(_threshold) ? modulus * material.Shear : 0;
            }

            Span<int> leaders = new(_leaders + Most * lane, Most);
            Span<int> members = new(_members + Most * lane, Most);
            int groups = Softening.Group(shear, wallContrast, leaders, members);
            Count = Math.Max(Count, groups);
            foreach (int leader in leaders[..groups])
            {
                VertexCompliance<TLanes>.Lane(Gains + leader, lane) = gain * shear[leader];
            }
        }
    }
}
