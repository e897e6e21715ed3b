namespace Msmfe.Tests.Flow;

/// <summary>An isotropic poroelastic material, and the constants that its closed forms need.</summary>
internal sealed record Poroelastic(double Bulk, double Shear, double Biot, double Storage, double Mobility)
{
    public double UndrainedBulk => Bulk + Biot * Biot / Storage;

    public double Skempton => Biot / (Biot * Biot + Storage * Bulk);

    public double Poisson => PoissonAt(Bulk);

    public double UndrainedPoisson => PoissonAt(UndrainedBulk);

    /// <summary>The stiffness in one-dimensional strain.</summary>
    public double Confined => Bulk + 4 * Shear / 3;

    public double Consolidation => Mobility / (Storage + Biot * Biot / Confined);

    public string Toml => FormattableString.Invariant(
        $"[[material]]\nbulk = {Bulk}\nshear = {Shear}\nbiot = {Biot}\nstorage = {Storage}\nmobility = {Mobility}\n");

    private double PoissonAt(double bulk) => (3 * bulk - 2 * Shear) / (2 * (3 * bulk + Shear));
}
