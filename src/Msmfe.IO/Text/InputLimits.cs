namespace Msmfe.IO.Text;

/// <summary>Bounds far above real use. Past them a file is refused before anything of that size is allocated.</summary>
internal static class InputLimits
{
    public const int ProblemFileBytes = 1 << 20;

    /// <summary>Keys, values and brackets of a problem file. Its syntax tree takes some 700 bytes for each.</summary>
    public const int ProblemFileItems = 100_000;

    /// <summary>Of arrays, inline tables and dotted keys in a problem file.</summary>
    public const int Nesting = 16;

    public const int CellsAlongAxis = 1_000_000;

    public const long Cells = 1_000_000_000_000;

    /// <summary>Of [flow]. The summary holds a few kilobytes for each.</summary>
    public const int Steps = 100_000;

    /// <summary>Of the longest step to the shortest, where they grow.</summary>
    public const double StepRatio = 1e20;

    public const int NumpyHeaderBytes = 1 << 16;

    /// <summary>Of a MetaImage or NRRD header.</summary>
    public const int ImageHeaderBytes = 1 << 20;

    /// <summary>The values that an array has for each cell.</summary>
    public const int Components = 256;

    /// <summary>In a VTK image.</summary>
    public const int ArraysInImage = 1000;

    /// <summary>In a binary Eclipse file, over all its report steps.</summary>
    public const int EclipseArrays = 1_000_000;

    /// <summary>Of a CSV table, which every rank reads whole.</summary>
    public const int TableBytes = 1 << 26;

    /// <summary>Of one TIFF row or tile, HDF5 chunk or VTK block, which must be decoded whole.</summary>
    public const int DecodedPieceBytes = 1 << 30;

    /// <summary>Of one GRDECL value or keyword.</summary>
    public const int TokenLength = 1024;

    /// <summary>Of the arrays that one GRDECL array is copied from, each of which is kept while it is read.</summary>
    public const int CopiedArrays = 32;

    public const int IncludeDepth = 16;

    public const int IncludedFiles = 1000;
}
