using System.Text;
using Msmfe.Core.Mesh;
using Msmfe.IO.Fields.Arrays;

namespace Msmfe.IO.Fields.Images;

/// <summary>A NIfTI-1 or NIfTI-2 image in one file, which may be gzipped. Offsets follow nifti1.h and nifti2.h.</summary>
internal sealed class NiftiFile
{
    private const int FirstHeaderBytes = 348;
    private const int SecondHeaderBytes = 540;

    private readonly byte[] _header = new byte[SecondHeaderBytes];
    private readonly bool _isBigEndian;
    private readonly bool _isSecond;

    private NiftiFile(Payload whole)
    {
        using Stream stream = whole.Open();
        stream.ReadExactly(_header, 0, FirstHeaderBytes);
        _isBigEndian = _header[0] == 0;
        _isSecond = Numbers(0, SampleKind.Signed, 4, 1)[0] == SecondHeaderBytes;
        if (Encoding.Latin1.GetString(_header, _isSecond ? 4 : 344, 4) != (_isSecond ? "n+2\0" : "n+1\0"))
        {
            throw new FieldFault($"it is not a NIfTI image. Export it again as .nii, or name its format.");
        }

        stream.ReadExactly(_header, FirstHeaderBytes, _isSecond ? SecondHeaderBytes - FirstHeaderBytes : 0);
    }

    public static PackedImage Open(FieldSource source)
    {
        bool isGzip = Payload.IsGzip(source.Path);
        Payload From(long start) => isGzip ? Payload.Compressed(source.Path, 0, start) : Payload.Plain(source.Path, start);
        return new NiftiFile(From(0)).Image(source, From);
    }

    private PackedImage Image(FieldSource source, Func<long, Payload> from)
    {
        double[] dim = _isSecond ? Numbers(16, SampleKind.Signed, 8, 8) : Numbers(40, SampleKind.Signed, 2, 8);
        double start = (_isSecond ? Numbers(168, SampleKind.Signed, 8, 1) : Numbers(108, SampleKind.Float, 4, 1))[0];
        if (dim[0] is < 1 or > 7 || !(start is >= 0 and < 1e12) || dim[1..((int)dim[0] + 1)].Min() < 1)
        {
            throw new FieldFault($"its NIfTI header is damaged. Copy or export the file again.");
        }

        double[] lengths = dim[1..((int)dim[0] + 1)];
        Index3 size = PackedImage.SizeOf([.. lengths.Take(3).Select(length => (long)length)]);
        double[] scale = Reals(112, 176, 2);
        bool scales = source.Calibrate != false && double.IsFinite(scale[0]) && scale[0] != 0;

        // The values never start before the end of the header and its four bytes of flags.
        start = Math.Max(start, 4 + (_isSecond ? SecondHeaderBytes : FirstHeaderBytes));
        return new PackedImage(size, Type(), from((long)start))
        {
            Component = Component.Choose(source.Component, (long)lengths.Skip(3).Aggregate(1.0, (a, b) => a * b), isPlanar: true),
            Calibration = scales ? Calibration.Polynomial("NIfTI's", [double.IsFinite(scale[1]) ? scale[1] : 0, scale[0]]) : null,
            Voxels = Layout(size, lengths.Length),
        };
    }

    private SampleType Type()
    {
        double code = Numbers(_isSecond ? 12 : 70, SampleKind.Signed, 2, 1)[0];
        (SampleKind kind, int bytes) = code switch
        {
            2 => (SampleKind.Unsigned, 1),
            4 => (SampleKind.Signed, 2),
            8 => (SampleKind.Signed, 4),
            16 => (SampleKind.Float, 4),
            64 => (SampleKind.Float, 8),
            256 => (SampleKind.Signed, 1),
            512 => (SampleKind.Unsigned, 2),
            768 => (SampleKind.Unsigned, 4),
            1024 => (SampleKind.Signed, 8),
            1280 => (SampleKind.Unsigned, 8),
            _ => throw new FieldFault($"its datatype is {code}, such as colour or complex. Save it as integers or floats."),
        };
        return new SampleType(kind, bytes, _isBigEndian);
    }

    private VoxelLayout? Layout(Index3 size, int indices)
    {
        // NIfTI's x and y point to the right and the front. Those of DICOM and ITK, which we follow, point the other way.
        static Vec3 Turned(Vec3 v) => new(-v.X, -v.Y, v.Z);
        double[] codes = _isSecond ? Numbers(344, SampleKind.Signed, 4, 2) : Numbers(252, SampleKind.Signed, 2, 2);
        if (codes[1] > 0)
        {
            double[] rows = Reals(280, 400, 12);
            Vec3[] columns = [.. Enumerable.Range(0, 4).Select(c => Turned(new Vec3(rows[c], rows[4 + c], rows[8 + c])))];
            return new VoxelLayout(size, columns[..3], columns[3]);
        }

        double[] pixdim = Reals(76, 104, 4);
        double[] widths = [.. Enumerable.Range(1, 3).Select(n => Math.Abs(pixdim[n > indices && pixdim[n] == 0 ? 1 : n]))];
        if (widths.Contains(0))
        {
            return null;
        }

        Vec3[] steps = [.. widths.Select((width, index) => Vec3.Along(index, width))];
        if (codes[0] <= 0)
        {
            return new VoxelLayout(size, steps, default);
        }

        // A unit quaternion (w, u) turns v into v + 2 u × (u × v + w v). For half a turn, rounding leaves w² near zero.
        double[] q = Reals(256, 352, 6);
        var u = new Vec3(q[0], q[1], q[2]);
        double w = 1 - u.Dot(u) < 1e-7 ? 0 : Math.Sqrt(1 - u.Dot(u));
        u = w == 0 ? 1 / u.Length * u : u;
        steps[2] = (pixdim[0] < 0 ? -1 : 1) * steps[2];
        return new VoxelLayout(
            size, [.. steps.Select(v => Turned(v + 2 * u.Cross(u.Cross(v) + w * v)))], Turned(new Vec3(q[3], q[4], q[5])));
    }

    private double[] Reals(int inFirst, int inSecond, int count) =>
        _isSecond ? Numbers(inSecond, SampleKind.Float, 8, count) : Numbers(inFirst, SampleKind.Float, 4, count);

    private double[] Numbers(int offset, SampleKind kind, int bytes, int count)
    {
        double[] values = new double[count];
        new SampleType(kind, bytes, _isBigEndian).Decode(_header.AsSpan(offset, bytes * count).ToArray(), values);
        return values;
    }
}
