using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;
using static System.FormattableString;

namespace Msmfe.IO.Fields;

/// <summary>The geometry that the fields' files state: that of the first image, or else of the first Eclipse model.</summary>
internal sealed class FieldGeometry(FieldFile[] files)
{
    // As a fraction of a voxel's width.
    private const double Tolerance = 0.05;

    private readonly FieldFile? _image = Array.Find(files, file => file.Voxels is not null);
    private readonly HashSet<int> _axesFromDeck = [];
    private (FieldFile File, DeckLayout? Layout)? _deck;

    public GridAxis? ImageAxis(int axis) => _image?.Voxels![axis];

    /// <summary>For an axis whose length the problem does not state. Null if no file does either.</summary>
    public GridAxis? Axis(int axis, Index3 cells)
    {
        if (ImageAxis(axis) is { } ofImage)
        {
            return ofImage;
        }

        // A file of another shape is asked for its own, so that the mismatch gets its usual message.
        _deck ??= files.DistinctBy(file => file.Placement).Select(file => (file, Layout: file.Deck(file.StatedCells ?? cells)))
            .FirstOrDefault(pair => pair.Layout is not null);
        if (_deck is not (FieldFile source, DeckLayout layout))
        {
            return null;
        }

        _axesFromDeck.Add(axis);
        return source.AxisOf(layout, axis);
    }

    /// <summary>Where the files differ from the grid or from each other.</summary>
    public IEnumerable<string> Warnings(Grid grid)
    {
        if (_axesFromDeck.Contains(2) && _deck is (FieldFile source, { Warning: { } dip }))
        {
            yield return source.Warning(dip);
        }

        foreach (FieldFile file in files.DistinctBy(file => file.Placement))
        {
            bool gaveTheGrid = _axesFromDeck.Count == 3 && file.Placement == _deck?.File.Placement;
            if (!gaveTheGrid && (Disagreement(file) ?? file.CompareWith(grid)) is { } warning)
            {
                yield return warning;
            }
        }
    }

    private string? Disagreement(FieldFile file)
    {
        for (int axis = 0; axis < 3 && file.Voxels is { } voxels; axis++)
        {
            GridAxis first = ImageAxis(axis)!;
            GridAxis own = voxels[axis];
            double gap = Math.Max(Math.Abs(own.Nodes[0] - first.Nodes[0]), Math.Abs(own.Nodes[^1] - first.Nodes[^1]));
            if (gap > Tolerance * first.Widths[0])
            {
                return file.Warning(Invariant($"it spans {"xyz"[axis]} = {own.Nodes[0]:G7} to {own.Nodes[^1]:G7}, ")
                    + Invariant($"but field {_image!.Name} spans {first.Nodes[0]:G7} to {first.Nodes[^1]:G7}. ")
                    + "Their voxels are matched one to one all the same. If that is wrong, resample one onto the other.");
            }
        }

        return null;
    }
}
