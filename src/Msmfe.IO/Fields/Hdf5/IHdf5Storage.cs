namespace Msmfe.IO.Fields.Hdf5;

/// <summary>One of the ways in which HDF5 lays out the values of a dataset.</summary>
internal interface IHdf5Storage : IDisposable
{
    /// <summary>Fills in the values from the element <paramref name="start"/> on, as one of its indices rises.</summary>
    void ReadRow(long[] start, int along, Span<double> values);

    /// <summary>Releases what the rows since the last call did not need.</summary>
    void EndPlane()
    {
    }
}
