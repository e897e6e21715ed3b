using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;
using PureHDF;
using PureHDF.VOL.Native;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>
/// An open dataset. PureHDF finds it and parses its header, but the values are read here, after the HDF5 File Format
/// Specification 3.0. PureHDF 2.2 returns wrong ones without a fault: it misplaces the chunks of a dataset that may grow, shifts
/// a chunk's filter mask by one bit, hands out a buffer that it has returned to its pool, and takes lost sources for zeros.
/// </summary>
internal sealed class Hdf5Dataset : IDisposable
{
    private readonly Hdf5Reader _reader;

    /// <param name="depth">The number of virtual datasets that have led to this one.</param>
    public Hdf5Dataset(Hdf5Header header, int depth = 0)
    {
        Header = header;
        _reader = header.OpenFile();
        try
        {
            Storage = header.Class switch
            {
                H5DataLayoutClass.Chunked => new Hdf5Chunks(header, _reader),
                H5DataLayoutClass.VirtualStorage => new Hdf5Virtual(header, _reader, depth),
                _ => new Hdf5Contiguous(header, _reader),
            };
        }
        catch
        {
            _reader.Dispose();
            throw;
        }
    }

    public Hdf5Header Header { get; }

    public IHdf5Storage Storage { get; }

    public static NativeFile OpenFile(string path)
    {
        Hdf5Superblock.Find(path);
        return H5File.OpenRead(path);
    }

    /// <summary>Finds a file that holds values: where the environment says, beside its own, or as written.</summary>
    /// <param name="variable">The one in which the HDF5 library looks for the folders of such files.</param>
    public static string FindSource(string name, string ownPath, string variable)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(ownPath)) ?? "";
        string prefixes = Environment.GetEnvironmentVariable(variable)?.Replace("${ORIGIN}", folder) ?? "";
        string[] folders = [.. prefixes.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries), folder, ""];
        return folders.Select(start => Path.Combine(start, name)).Append(Path.Combine(folder, Path.GetFileName(name)))
            .FirstOrDefault(File.Exists)
            ?? throw new FieldFault(
                $"it takes values from the file {Spelling.Quote(name)}, which is missing. Put it beside this one.");
    }

    public void Dispose()
    {
        Storage.Dispose();
        _reader.Dispose();
    }
}
