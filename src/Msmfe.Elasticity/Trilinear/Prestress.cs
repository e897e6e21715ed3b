using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// The stress σ* that a load case gives where the nodes are at rest, so that σ = C ε(u) + σ*. In the solver's units,
///     σ* = C (the mean strain − expansion·T) − biot·p I + σ₀.
/// </summary>
internal sealed class Prestress(Body body, Loading loading, Stiffnesses stiffnesses)
{
    private static readonly SymmetricTensor Identity = new(new Vec3(1, 1, 1), default);

    private readonly double _perStress = 1 / body.Units.Stress;

    /// <summary>The mean strain that the load imposes, in the solver's units.</summary>
    public SymmetricTensor ImposedStrain { get; } = body.Units.Length * FromVoigt(loading.Case.Load.MeanStrain ?? new double[6]);

    /// <summary>How many of its first modes may differ from zero: none, only the mean, or all.</summary>
    public int ModeCount { get; } =
        !loading.HasEigenstrain ? 0
        : loading.Heat?.HasSlopes == true || loading.PorePressure?.HasSlopes == true || loading.InitialStress?.HasSlopes == true
            ? Modes.Count
            : 1;

    /// <summary>One mode of σ* in a solid cell, which may be a ghost.</summary>
    public SymmetricTensor Of(int place, int entry, int mode)
    {
        int kind = body.Materials.KindAt[place];
        SymmetricTensor strain = mode == 0 ? ImposedStrain : default;
        if (loading.Heat is { } heat)
        {
            SymmetricTensor expansion = body.Materials.ExpansionOf(kind) is { } voigt ? FromVoigt(voigt) : Identity;
            strain -= body.Units.Length * ModeOf(heat, entry, mode) * expansion;
        }

        SymmetricTensor stress = stiffnesses.Stress(kind, strain);
        if (loading.PorePressure is { } pressure)
        {
            stress -= _perStress * ModeOf(pressure, entry, mode) * Identity;
        }

        return loading.InitialStress is { } initial ? stress + _perStress * ModeOf(initial, entry, mode) : stress;
    }

    private static SymmetricTensor FromVoigt(IReadOnlyList<double> strain) =>
        new(new Vec3(strain[0], strain[1], strain[2]), 0.5 * new Vec3(strain[5], strain[3], strain[4]));

    private static double ModeOf(SwellingLoad load, int entry, int mode) =>
        mode == 0 ? load.Mean(entry) : mode is 1 or 2 or 4 ? load.Rise(entry)[mode / 2] : 0;

    // Of the function that is trilinear between the corners.
    private static SymmetricTensor ModeOf(InitialStress stress, int entry, int mode)
    {
        SymmetricTensor sum = default;
        for (int c = 0; c < 8; c++)
        {
            sum += Modes.AtCorner(mode, c) * new SymmetricTensor(
                new Vec3(stress.At(entry, c, 0, 0), stress.At(entry, c, 1, 1), stress.At(entry, c, 2, 2)),
                new Vec3(stress.At(entry, c, 0, 1), stress.At(entry, c, 1, 2), stress.At(entry, c, 0, 2)));
        }

        return 0.125 * sum;
    }
}
