using Aniso.Formats.Samples;

namespace Aniso.Formats.Hdf5;

/// <summary>The type of a dataset's or attribute's elements.</summary>
/// <param name="Class">HDF5's class of the type.</param>
/// <param name="Size">The bytes of one element.</param>
/// <param name="Sample">The sample type, if it is a plain integer or an IEEE float.</param>
/// <param name="BigEndian">The byte order of such a number.</param>
internal readonly record struct Datatype(int Class, long Size, SampleType? Sample, bool BigEndian)
{
    public const int Integer = 0, Float = 1, Text = 3, BitField = 4, Compound = 6, Enumeration = 8, VariableLength = 9, Array = 10;

    /// <summary>What the elements are, for a message.</summary>
    public string Name => Sample?.Name() ?? Class switch
    {
        Integer or Float => $"{(Class == Float ? "floats" : "integers")} of an unusual layout in {Size} bytes",
        Text or VariableLength => "text or lists",
        Compound => "records or complex numbers",
        Array => "arrays as elements",
        _ => $"values of type class {Class}",
    };

    public static Datatype Read(Fields fields)
    {
        (int kind, long flags, long size) = (fields.Byte() & 15, fields.Number(3), fields.UInt32());

        // The integer type of an enumeration follows. h5py stores bool so.
        if (kind == Enumeration)
            (kind, flags, size) = (fields.Byte() & 15, fields.Number(3), fields.UInt32());
        SampleType? sample = null;
        if (kind is Integer or Float or BitField)
        {
            ArraySegment<byte> properties = fields.Bytes(kind == Float ? 12 : 4);
            const int Signed = 8, VaxOrder = 64;
            foreach (SampleType type in Enum.GetValues<SampleType>())
            {
                bool fits = type.IsInteger() ? type.IsSigned() == ((flags & Signed) != 0) : (flags & VaxOrder) == 0;
                if (fits && type.Size() == size && properties.AsSpan().SequenceEqual(GetProperties(type)))
                    sample = type;
            }
        }

        return new Datatype(kind, size, sample, BigEndian: (flags & 1) != 0);
    }

    /// <summary>The message for little-endian samples.</summary>
    public static byte[] Encode(SampleType type)
    {
        // A float's flags say that the leading bit of its mantissa is implied, and where its sign lies.
        byte[] flags = type.IsInteger() ? [(byte)(type.IsSigned() ? 8 : 0), 0, 0] : [0x20, (byte)(8 * type.Size() - 1), 0];
        return [(byte)(0x10 | (type.IsInteger() ? Integer : Float)), .. flags, (byte)type.Size(), 0, 0, 0, .. GetProperties(type)];
    }

    /// <summary>The offset and number of the bits; for floats also those of the exponent and the mantissa, and the bias.</summary>
    private static byte[] GetProperties(SampleType type)
    {
        int bits = 8 * type.Size(), exponent = bits switch { 16 => 5, 32 => 8, _ => 11 };
        int mantissa = bits - 1 - exponent, bias = (1 << (exponent - 1)) - 1;
        return type.IsInteger()
            ? [0, 0, (byte)bits, 0]
            : [0, 0, (byte)bits, 0, (byte)mantissa, (byte)exponent, 0, (byte)mantissa, (byte)bias, (byte)(bias >> 8), 0, 0];
    }
}
