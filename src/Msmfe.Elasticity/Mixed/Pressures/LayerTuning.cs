namespace Msmfe.Elasticity.Mixed.Pressures;

/// <summary>The values in <see cref="LayerCorrection"/> that were chosen by experiment. None changes the solution.</summary>
internal sealed record LayerTuning
{
    public static LayerTuning Default { get; } = new();

    /// <summary>A cell is flat along an axis if it is this many times as wide along another. Below that, cubes will do.</summary>
    public double LeastFlatness { get; init; } = 2.5;

    /// <summary>A whole layer confines the rubber if it is this many times as stiff.</summary>
    public double LeastWallContrast { get; init; } = 8;

    /// <summary>A support confines rubber that is this many times as wide as it is thick.</summary>
    public double LeastSlenderness { get; init; } = 4;

    /// <summary>The layers of other material that are taken in around the pressures, to show what holds them.</summary>
    public int Margin { get; init; } = 2;

    /// <summary>Waves along more vertices cost too much: their set-up grows with the cube of this number.</summary>
    public int MostWaves { get; init; } = 520;

    /// <summary>Of the rotations that find the waves. More gain nothing.</summary>
    public int Sweeps { get; init; } = 4;

    /// <summary>Of the bulk compliance to that of shear. The hourglass cycles see to modes that are freer still.</summary>
    public double LeastCompliance { get; init; } = 1e-8;

    /// <summary>A stiff plate between layers of rubber floats. It yields this many times as much as a cell of rubber.</summary>
    public double WallGive { get; init; } = 40;

    /// <summary>
    /// A vertex lies on a cut if its ratio of bulk to shear compliance is this much above that of its planes. A wave that is
    /// cut off is far more compliant than its layers say, so its correction overshoots.
    /// </summary>
    public double CutCompliance { get; init; } = 0.05;

    /// <summary>With this share of the pressures on cuts, the correction has half its weight.</summary>
    public double HalvingCutShare { get; init; } = 0.06;

    /// <summary>Of the corrections of all axes together.</summary>
    public double Weight { get; init; } = 0.8;

    /// <summary>Multiplies the parts that take cells to be cubes, as both see the smooth pressures.</summary>
    public double CubeWeight { get; init; } = 0.3;
}
