using Msmfe.IO.Fields.Arrays;
using Msmfe.IO.Text;
using PureHDF;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>The attributes with which other programs say how a dataset is meant.</summary>
internal static class Hdf5Attributes
{
    /// <summary>FANS's permute_order. FANS itself reads only the first letter: z for "zyx", and any other for "xyz".</summary>
    public static string? Axes(IH5Dataset dataset)
    {
        if (Find(dataset, "permute_order") is not { } attribute)
        {
            return null;
        }

        bool isText = attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;
        string written = isText ? string.Concat(attribute.Read<string[]>()).Trim() : "";
        return Spelling.Fold(written) switch
        {
            "zyx" or "z" => "zyx",
            "xyz" or "x" => "xyz",
            _ => throw new FieldFault(
                $"its attribute permute_order is neither \"zyx\" nor \"xyz\". Say the order of its indices with axes."),
        };
    }

    /// <summary>netCDF's rule for packed values: scale_factor times the stored one, plus add_offset.</summary>
    public static Calibration? CalibrationOf(IH5Dataset dataset) =>
        Calibration.Polynomial("its attributes'", [Number(dataset, "add_offset") ?? 0, Number(dataset, "scale_factor") ?? 1]);

    private static double? Number(IH5Dataset dataset, string name) => Find(dataset, name) switch
    {
        { Space.Dimensions: [] or [1], Type.Class: H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint } attribute =>
            Decoded(attribute),
        _ => null,
    };

    private static double Decoded(IH5Attribute attribute)
    {
        IH5DataType type = attribute.Type;
        SampleKind kind = type.Class == H5DataTypeClass.FloatingPoint ? SampleKind.Float
            : type.FixedPoint.IsSigned ? SampleKind.Signed
            : SampleKind.Unsigned;
        byte[] bytes = type.Size switch
        {
            1 => attribute.Read<byte[]>(),
            2 => BitConverter.GetBytes(attribute.Read<ushort[]>()[0]),
            4 => BitConverter.GetBytes(attribute.Read<uint[]>()[0]),
            _ => BitConverter.GetBytes(attribute.Read<ulong[]>()[0]),
        };
        double[] value = [0];
        new SampleType(kind, type.Size).Decode(bytes, value);
        return value[0];
    }

    private static IH5Attribute? Find(IH5Dataset dataset, string name) =>
        dataset.AttributeExists(name) ? dataset.Attribute(name) : null;
}
