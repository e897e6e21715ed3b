using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Results;

/// <summary>
/// A result that has values in each cell. This is the one table of them: a field that is added here is in the result files.
/// </summary>
/// <param name="Name">In result files.</param>
/// <param name="Read">In the user's units, a cell's components adjacent.</param>
internal sealed record ResultField(string Name, int Components, ResultField.RowReader Read)
{
    private static readonly List<ResultField> Table = [];

    /// <summary>Writes the values of the block's row of cells at the global (j, k).</summary>
    public delegate void RowReader(CellResults results, int j, int k, Span<double> values);

    public static ResultField Displacement { get; } = Stored("displacement", 3, results => results.Displacement, _ => 1);

    /// <summary>The axial vector.</summary>
    public static ResultField Rotation { get; } = Stored("rotation", 3, results => results.Rotation, units => units.Strain);

    /// <summary>Total stress, in the order xx, yy, zz, xy, yz, xz.</summary>
    public static ResultField Stress { get; } =
        InFluid(Stored("stress", 6, results => results.Stress, units => units.Stress), 3, (_, pressure) => -pressure);

    public static ResultField VonMises { get; } = Computed("von_mises", (results, _, entry) =>
        entry < 0 ? 0 : results.Body.Units.Stress * SymmetricTensor.At(results.Stress, entry).VonMises);

    /// <summary>The greatest at the cell's corners, with the bending that the springs carry.</summary>
    public static ResultField PeakVonMises { get; } =
        Stored("peak_von_mises", 1, results => results.PeakVonMises, units => units.Stress);

    public static ResultField PrincipalStress { get; } = InFluid(
        Derived(
            "principal_stress", ["max", "middle", "min"],
            (results, _, entry) => results.Body.Units.Stress * SymmetricTensor.At(results.Stress, entry).Principal()),
        3, (_, pressure) => -pressure);

    /// <summary>Total strain, with tensor components in the order of the stress.</summary>
    public static ResultField Strain { get; } =
        Derived("strain", NamesOf(6), (results, place, entry) => results.Body.Units.Strain * results.StrainAt(place, entry));

    public static ResultField PorePressure { get; } = Computed(
        "pore_pressure", (results, _, entry) => entry < 0 ? 0 : results.PorePressure?.Mean(entry) ?? 0, HasPressure);

    /// <summary>σ + biot·p I, which is the stress that strains the skeleton.</summary>
    public static ResultField EffectiveStress { get; } =
        Derived("effective_stress", NamesOf(6), (results, _, entry) => EffectiveStressAt(results, entry), HasPressure);

    /// <summary>The volume of fluid that crosses a unit area in a unit of time.</summary>
    public static ResultField DarcyFlux { get; } = Stored(
        "darcy_flux", 3, results => results.DarcyFlux, _ => 1, isWritten: results => results.DarcyFlux.Components > 0);

    public static ResultField StrainEnergyDensity { get; } = InFluid(
        Stored("strain_energy_density", 1, results => results.EnergyDensity, units => units.Stress * units.Strain),
        1, (kind, pressure) => 1.5 * kind.Bulk * pressure * pressure);

    /// <summary>Zero outside the sealed pores.</summary>
    public static ResultField FluidPressure { get; } = Computed(
        "fluid_pressure", (results, place, _) => results.FluidPressureAt(place), results => results.Body.Pores is not null);

    /// <summary>Per volume: the energy of the difference between the two stresses of a bracket.</summary>
    public static ResultField ErrorEnergy { get; } = Stored(
        "error_energy", 1, results => results.ErrorEnergy, units => units.Stress * units.Strain,
        isWritten: results => results.ErrorEnergy.Components > 0);

    /// <summary>The index of the cell's entry in the list of materials, voids included.</summary>
    public static ResultField Material { get; } =
        Computed("material", (results, place, _) => results.Body.Materials.At(place).Entry);

    public static ResultField ScaledRotation { get; } = Stored(
        "scaled_rotation", 3, results => results.ScaledRotation, units => units.Stress,
        isWritten: results => results.ScaledRotation.Components > 0);

    /// <summary>1 where the cell was solved, and 0 in voids and in pieces that were left out.</summary>
    public static ResultField Solid { get; } =
        Computed("solid", (_, _, entry) => entry < 0 ? 0 : 1, isWritten: results => results.Body.Cells.HasVoids);

    /// <summary>In the order of their declarations.</summary>
    public static IReadOnlyList<ResultField> All => Table;

    /// <summary>Empty for a scalar.</summary>
    public IReadOnlyList<string> ComponentNames { get; private init; } = [];

    /// <summary>Null if every solution has the field.</summary>
    public Func<CellResults, bool>? IsWritten { get; private init; }

    /// <summary>A field of another equation. It is not in the table, and that equation's results read it themselves.</summary>
    public static ResultField Unlisted(string name, int components) =>
        new(name, components, (_, _, _, _) => throw new NotSupportedException()) { ComponentNames = NamesOf(components) };

    // A vector that the recovery has filled, times its unit.
    private static ResultField Stored(
        string name, int components, Func<CellResults, CellVector<double>> vector, Func<Units, double> unit,
        Func<CellResults, bool>? isWritten = null) => Add(name, NamesOf(components), isWritten, (results, j, k, values) =>
            vector(results).ReadCells(results.Body.Cells.Row(j, k), unit(results.Body.Units), values));

    // Gives the field that was just added a value in the sealed pores, for its first few components.
    private static ResultField InFluid(ResultField solid, int components, Func<CellMaterial, double, double> ofPressure) =>
        Table[^1] = solid with
        {
            Read = (results, j, k, values) =>
            {
                solid.Read(results, j, k, values);
                int first = results.Body.Block.Padded.Offset(new Index3(results.Block.Start.X, j, k));
                if (results.FluidPressures is not null)
                {
                    for (int i = 0; i < results.Block.Size.X; i++)
                    {
                        if (results.FluidPressureAt(first + i) is not 0 and double pressure)
                        {
                            double value = ofPressure(results.Body.Materials.At(first + i), pressure);
                            values.Slice(i * solid.Components, components).Fill(value);
                        }
                    }
                }
            },
        };

    // One number from a cell's place and its entry, which is negative in a void.
    private static ResultField Computed(
        string name, Func<CellResults, int, int, double> value, Func<CellResults, bool>? isWritten = null) =>
        Add(name, [], isWritten, (results, j, k, values) =>
        {
            ReadOnlySpan<int> entries = results.Body.Cells.Row(j, k);
            int first = results.Body.Block.Padded.Offset(new Index3(results.Block.Start.X, j, k));
            for (int i = 0; i < entries.Length; i++)
            {
                values[i] = value(results, first + i, entries[i]);
            }
        });

    // A vector or a tensor from a solid cell's place and entry.
    private static ResultField Derived<T>(
        string name, string[] components, Func<CellResults, int, int, T> value, Func<CellResults, bool>? isWritten = null)
        where T : unmanaged => Add(name, components, isWritten, (results, j, k, values) =>
        {
            ReadOnlySpan<int> entries = results.Body.Cells.Row(j, k);
            int first = results.Body.Block.Padded.Offset(new Index3(results.Block.Start.X, j, k));
            Span<T> cells = MemoryMarshal.Cast<double, T>(values);
            for (int i = 0; i < entries.Length; i++)
            {
                cells[i] = entries[i] < 0 ? default : value(results, first + i, entries[i]);
            }
        });

    private static ResultField Add(string name, string[] components, Func<CellResults, bool>? isWritten, RowReader read)
    {
        int count = Math.Max(1, components.Length);
        Table.Add(new ResultField(name, count, read) { IsWritten = isWritten, ComponentNames = components });
        return Table[^1];
    }

    private static string[] NamesOf(int components) => components switch
    {
        3 => ["x", "y", "z"],
        6 => ["xx", "yy", "zz", "xy", "yz", "xz"],
        _ => [],
    };

    private static bool HasPressure(CellResults results) => results.PorePressure is not null;

    private static SymmetricTensor EffectiveStressAt(CellResults results, int entry)
    {
        double pressure = results.BiotPressure?.Mean(entry) ?? 0;
        return results.Body.Units.Stress * SymmetricTensor.At(results.Stress, entry)
            + new SymmetricTensor(new Vec3(pressure, pressure, pressure), default);
    }
}
