using Msmfe.Core.Mesh;

namespace Msmfe.Elasticity.Advice;

/// <summary>What lies beyond the last face of a run.</summary>
/// <param name="Held">Bit i is set if a support prescribes u_i on that face.</param>
/// <param name="Stiffness">The next cell's shear modulus over the last one's; zero for a void or a side of the grid.</param>
/// <param name="IsEndless">There is no last face: the run goes all the way round a periodic axis.</param>
internal readonly record struct RunEnd(int Held, double Stiffness, bool IsEndless = false)
{
    public bool Holds(int component) => ((Held >> component) & 1) == 1;
}

/// <summary>An unbroken row of cells along one axis, as a whole, whichever ranks hold it.</summary>
/// <param name="Owned">This rank's cells of it.</param>
/// <param name="Start">The index of its first cell. From there it may cross a periodic side.</param>
internal readonly record struct Run(CellBox Owned, int Start, int Cells, RunEnd Lower, RunEnd Upper)
{
    public bool IsEndless => Lower.IsEndless;

    public double Length(GridAxis axis)
    {
        int end = Start + Cells;
        return IsEndless ? double.PositiveInfinity
            : end <= axis.Cells ? axis.Nodes[end] - axis.Nodes[Start]
            : axis.Length + axis.Nodes[end - axis.Cells] - axis.Nodes[Start];
    }

    /// <summary>Σ h³ / (Σ h)³, which is 1/n² for n equal cells. Errors of second order across the run follow it.</summary>
    public double Coarseness(GridAxis axis)
    {
        double length = Length(axis);
        double sum = 0;
        for (int cell = Start; cell < Start + Cells; cell++)
        {
            double share = axis.Widths[cell % axis.Cells] / length;
            sum += share * share * share;
        }

        return sum;
    }
}
