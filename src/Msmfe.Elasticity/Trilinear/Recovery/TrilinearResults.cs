using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>The results of trilinear elements. They keep the nodes' displacements, which give the values at any point.</summary>
internal sealed class TrilinearResults : CellResults, INodalInterior, IProbedCells
{
    /// <param name="memory">It passes to the results.</param>
    public TrilinearResults(TrilinearSolve solve, Arena memory)
        : base(solve.Body, memory)
    {
        Elements = new ElementFields(solve, solve.System.Layout.NewVector<double>(memory));
        Displacement = NewVector(3);
        Rotation = NewVector(3);
        Strain = NewVector(solve.Loading.HasEigenstrain ? 6 : 0);
        ImposedStrain = solve.Prestress.ImposedStrain;
        memory.LeaveToCollector();
    }

    public ElementFields Elements { get; }

    /// <summary>Collective. Overwrites all fields with those of the solve's present unknowns.</summary>
    public void Recover(TrilinearSolve solve)
    {
        solve.WriteDisplacement(Elements.Displacement);
        KeepPorePressure(solve.Loading);
        var stress = new SymmetricTensor[Modes.Count];
        solve.System.Elements.ReadModes(Elements.Displacement, (cell, place, entry, modes) =>
        {
            Vec3 inverse = Body.Sizes.InverseHalfWidths(cell);
            Elements.StressOf(modes, inverse, place, stress);
            Write(Displacement, entry, modes[0]);
            Write(Rotation, entry, ElementFields.Rotation(modes, default, inverse));
            Write(Stress, entry, stress[0]);
            if (Strain.Components > 0)
            {
                Write(Strain, entry, Modes.Strain(modes, 0, inverse) + ImposedStrain);
            }

            EnergyDensity[0, entry] = Elements.EnergyDensity(place, stress[0]) + Elements.VaryingEnergyDensity(place, stress);
            ElementFields.ToCorners(stress);
            double peak = 0;
            foreach (SymmetricTensor corner in stress)
            {
                peak = Math.Max(peak, corner.VonMises);
            }

            PeakVonMises[0, entry] = peak;
        });
    }

    /// <summary>Where cells meet at a vertex without being joined there, it takes the mean of their nodes.</summary>
    public override void ReadPointRow(int j, int k, Span<double> displacements)
    {
        Span<Vec3> points = MemoryMarshal.Cast<double, Vec3>(displacements);
        for (int i = 0; i < points.Length; i++)
        {
            var vertex = new Index3(Block.Start.X + i, j, k);
            (int first, int end) = Elements.Nodes.NodesAt(Body.Block.Padded.Offset(vertex));
            Vec3 sum = default;
            for (int node = first; node < end; node++)
            {
                sum += Elements.Displacement.VectorAt(node);
            }

            points[i] = first == end ? default : 1.0 / (end - first) * sum + ImposedDisplacement(vertex);
        }

        KeepMemoryUntilHere();
    }

    public void ReadCornerDisplacements(Index3 cell, Span<double> displacements)
    {
        Span<Vec3> corners = MemoryMarshal.Cast<double, Vec3>(displacements);
        for (int c = 0; c < 8; c++)
        {
            corners[c] = Elements.Displacement.VectorAt(Elements.Nodes.NodeOf(Body.Block.Padded.Offset(cell), c))
                + ImposedDisplacement(cell + NodeNumbering.Corner(c));
        }

        KeepMemoryUntilHere();
    }

    public void ReadCornerStresses(Index3 cell, Span<double> stresses)
    {
        Span<SymmetricTensor> corners = stackalloc SymmetricTensor[Modes.Count];
        Elements.ReadStress(cell, corners);
        ElementFields.ToCorners(corners);
        Span<Vec3> rows = MemoryMarshal.Cast<double, Vec3>(stresses);
        for (int n = 0; n < 24; n++)
        {
            rows[n] = Body.Units.Stress * corners[n / 3].Column(n % 3);
        }

        KeepMemoryUntilHere();
    }

    public void ReadCornerRotations(Index3 cell, Span<double> rotations)
    {
        Span<Vec3> modes = stackalloc Vec3[Modes.Count];
        Elements.ReadModes(Body.Block.Padded.Offset(cell), modes);
        Span<Vec3> corners = MemoryMarshal.Cast<double, Vec3>(rotations);
        for (int c = 0; c < 8; c++)
        {
            var local = new Vec3(Modes.AtCorner(1, c), Modes.AtCorner(2, c), Modes.AtCorner(4, c));
            corners[c] = Body.Units.Strain * ElementFields.Rotation(modes, local, Body.Sizes.InverseHalfWidths(cell));
        }

        KeepMemoryUntilHere();
    }

    public Vec3 DisplacementAt(Index3 cell, Vec3 local)
    {
        Span<Vec3> modes = stackalloc Vec3[Modes.Count];
        Elements.ReadModes(Body.Block.Padded.Offset(cell), modes);
        Vec3 sum = default;
        for (int mode = 0; mode < Modes.Count; mode++)
        {
            sum += Modes.At(mode, local) * modes[mode];
        }

        KeepMemoryUntilHere();
        return sum;
    }

    public double StressAt(Index3 cell, Vec3 local, int i, int j)
    {
        Span<SymmetricTensor> stress = stackalloc SymmetricTensor[Modes.Count];
        Elements.ReadStress(cell, stress);
        double sum = 0;
        for (int mode = 0; mode < Modes.Count; mode++)
        {
            sum += Modes.At(mode, local) * stress[mode].Column(j)[i];
        }

        KeepMemoryUntilHere();
        return Body.Units.Stress * sum;
    }

    [MethodImpl(Inline)]
    private static void Write(CellVector<double> field, int entry, Vec3 value)
    {
        field[0, entry] = value.X;
        field[1, entry] = value.Y;
        field[2, entry] = value.Z;
    }

    [MethodImpl(Inline)]
    private static void Write(CellVector<double> field, int entry, SymmetricTensor value)
    {
        Write(field, entry, value.Normal);
        Write(field.Part(3, 3), entry, value.Shear);
    }

    private Vec3 ImposedDisplacement(Index3 vertex) => Body.Units.Strain * ImposedStrain.Times(Grid.Node(vertex));
}
