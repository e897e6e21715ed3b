using Msmfe.IO.Fields.Arrays;
using PureHDF;

namespace Msmfe.IO.Fields.Hdf5;

/// <summary>Tells the plain number types from the others that HDF5 can describe with the same class and size.</summary>
internal static class Hdf5Type
{
    public static SampleType Of(IH5Dataset dataset)
    {
        IH5DataType type = dataset.Type;
        Hdf5Message message = new Hdf5Message(dataset)["InternalDataType"];

        // NumPy's bool is stored as an enumeration.
        if (type.Class == H5DataTypeClass.Enumerated)
        {
            type = type.Enumeration.BaseType;
            message = message["Properties"].Items.First()["BaseType"];
        }

        SampleKind? kind = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => SampleKind.Float,
            H5DataTypeClass.FixedPoint => type.FixedPoint.IsSigned ? SampleKind.Signed : SampleKind.Unsigned,
            H5DataTypeClass.BitField => SampleKind.Unsigned,
            _ => null,
        };
        if (kind is null || new SampleType(kind.Value, type.Size) is not { IsSupported: true } sample)
        {
            throw new FieldFault($"its values are of the class {type.Class}, with {type.Size} bytes. Save integers or floats.");
        }

        if (sample.Bytes > 1 && message["BitField"]["ByteOrder"].Number != 0)
        {
            throw new FieldFault($"big-endian HDF5 datasets are not supported. Save it little-endian, or as .npy.");
        }

        return IsPlain(sample, message) ? sample : throw new FieldFault(
            $"its values are numbers with an unusual layout of bits, such as bfloat16. Save them as a standard type.");
    }

    private static bool IsPlain(SampleType sample, Hdf5Message message)
    {
        Hdf5Message bits = message["Properties"].Items.First();
        if (sample.Kind == SampleKind.Float)
        {
            // IEEE 754.
            int exponent = sample.Bytes switch { 2 => 5, 4 => 8, _ => 11 };
            int mantissa = 8 * sample.Bytes - 1 - exponent;
            return bits["ExponentSize"].Number == exponent && bits["ExponentLocation"].Number == mantissa
                && bits["MantissaSize"].Number == mantissa && bits["ExponentBias"].Number == (1 << (exponent - 1)) - 1;
        }

        // Zeros above an unsigned number, as with a camera's 12 bits in 16, leave its value as it is.
        bool isPaddedWithZeros = sample.Kind == SampleKind.Unsigned && !message["BitField"]["PaddingTypeHigh"].As<bool>();
        return bits["BitOffset"].Number == 0 && (bits["BitPrecision"].Number == 8 * sample.Bytes || isPaddedWithZeros);
    }
}
