using Msmfe.Core.Mesh;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>
/// An array in a file, which is open only during a call. Boxes are in the order of storage: X is the index that runs
/// fastest, whichever axis of the grid it stands for. A fault of the file is a <see cref="FieldFault"/>.
/// </summary>
internal interface IArrayFile
{
    /// <summary>The array's dimensions, first index first; null if the file does not state them.</summary>
    long[]? Shape { get; }

    /// <summary>Fortran's order. In C's, the last index runs fastest.</summary>
    bool FirstIndexFastest => false;

    /// <summary>The grid's axis for each index, first index first, if the file states that.</summary>
    string? Axes => null;

    /// <summary>Reasons why the values may not be what the user means, each with what to do. The same on every rank.</summary>
    IEnumerable<string> Warnings => [];

    /// <summary>Where the voxels lie, if the file is an image that states it.</summary>
    VoxelLayout? Voxels => null;

    /// <summary>For a file that can only be read from its start. Null if a rank can go straight to its own box.</summary>
    PlaneReader? Planes => null;

    /// <summary>The cells of an Eclipse model, if it states them. This takes a pass through the file.</summary>
    DeckLayout? Deck(Index3 extent) => null;

    /// <summary>The text of a warning, if the file has a geometry of its own that differs from the grid's.</summary>
    string? GeometryWarning(Grid grid, bool zPointsUp) => null;

    /// <summary>Refuses a file that cannot hold this many values, as far as that shows without reading them.</summary>
    void Check(Index3 extent)
    {
    }

    /// <summary>Fills in the values of a box within <paramref name="extent"/>, X fastest.</summary>
    void Read(Index3 extent, CellBox box, double[] values);
}

/// <summary>The values of <see cref="IArrayFile.Read"/>, one plane along Z after the other, each read when it is due.</summary>
internal delegate IEnumerable<double[]> PlaneReader(Index3 extent, CellBox box);
