namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>Values for anisotropic cells that were chosen by experiment. None changes the discrete equations.</summary>
internal sealed record AnisotropyTuning
{
    public static AnisotropyTuning Default { get; } = new();

    /// <summary>
    /// So many batches store their K even if no other shares it. They take about 10 MB, and serve a small body or one of a
    /// single material.
    /// </summary>
    public int AlwaysStoredBatches { get; init; } = 256;

    // ---- When the preconditioner takes NearbyMaterials.

    /// <summary>A smaller body's true factors stay in the cache.</summary>
    public int FewestCells { get; init; } = 4000;

    /// <summary>
    /// The share of the solid cells that are coupled and unlike the cell before them, along at least two axes. With fewer, as in
    /// one material or in plies, the batches share their factors.
    /// </summary>
    public double LeastVariedShare { get; init; } = 0.05;

    /// <summary>
    /// Of the coupled cells' anisotropy index. Copper's 1.8 takes a third more iterations. Near 10, as for carbon fibres, it is
    /// up to 2.6 times as many, which uses up all that the cheaper cycle saves.
    /// </summary>
    public double MostMeanIndex { get; init; } = 6;

    /// <summary>Of any one cell. A few cells that are far from isotropic would set the pace for all.</summary>
    public double MostIndex { get; init; } = 30;

    /// <summary>
    /// Of the cells' widths, with MSMFE-0's springs. Those are very stiff between flat cells, and stretched by strains that an
    /// isotropic material lacks. At 10:1 that doubles the iterations.
    /// </summary>
    public double MostAspectWithSprings { get; init; } = 6;
}
