using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace Aniso.Formats.Tiff;

/// <summary>A tag with its values, in little-endian order.</summary>
internal sealed record TiffField(Tag Tag, FieldType Type, byte[] Data)
{
    /// <summary>The directory that the tag points to, for EXIF and GPS.</summary>
    public List<TiffField>? Children { get; init; }

    public int Count => Data.Length / SizeOf(Type);

    /// <summary>The bytes in one value; 0 for a type that TIFF does not define.</summary>
    public static int SizeOf(FieldType type) => type switch
    {
        FieldType.Byte or FieldType.Ascii or FieldType.SignedByte or FieldType.Undefined => 1,
        FieldType.Short or FieldType.SignedShort => 2,
        FieldType.Long or FieldType.SignedLong or FieldType.Float or FieldType.Directory => 4,
        FieldType.Rational or FieldType.SignedRational or FieldType.Double or (>= FieldType.Long8 and <= FieldType.Directory8) => 8,
        _ => 0,
    };

    public static TiffField Of(Tag tag, FieldType type, params ReadOnlySpan<long> numbers)
    {
        int size = type == FieldType.Rational ? 4 : SizeOf(type);
        byte[] data = new byte[numbers.Length * size];
        for (int i = 0; i < data.Length; i++)
            data[i] = (byte)(numbers[i / size] >> (8 * (i % size)));
        return new TiffField(tag, type, data);
    }

    public static TiffField Of(Tag tag, string text) => new(tag, FieldType.Ascii, Encoding.UTF8.GetBytes(text + "\0"));

    /// <summary>A whole number, taken as unsigned; the largest number stands for any that is larger.</summary>
    public long GetNumber(int index)
    {
        int size = SizeOf(Type);
        ulong number = 0;
        for (int i = size - 1; i >= 0; i--)
            number = number << 8 | Data[index * size + i];
        return (long)Math.Min(number, long.MaxValue);
    }

    /// <summary>One over the first value; null unless that is positive and finite.</summary>
    public double? GetReciprocal()
    {
        double reciprocal = Count == 0 ? 0 : Type switch
        {
            FieldType.Rational or FieldType.SignedRational =>
                (double)BinaryPrimitives.ReadUInt32LittleEndian(Data.AsSpan(4)) / BinaryPrimitives.ReadUInt32LittleEndian(Data),
            FieldType.Float => 1.0 / BinaryPrimitives.ReadSingleLittleEndian(Data),
            FieldType.Double => 1 / BinaryPrimitives.ReadDoubleLittleEndian(Data),
            _ => 1.0 / GetNumber(0),
        };
        return reciprocal > 0 && double.IsFinite(reciprocal) ? reciprocal : null;
    }

    /// <summary>TIFF asks for ASCII; writers use UTF-8 or Latin-1.</summary>
    public string GetText()
    {
        ReadOnlySpan<byte> text = Data.AsSpan().IndexOf((byte)0) is >= 0 and int end ? Data.AsSpan(0, end) : Data;
        return (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);
    }
}
