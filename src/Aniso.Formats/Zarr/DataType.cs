using System.Buffers.Binary;
using System.Globalization;
using System.Text.Json;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Zarr;

/// <summary>Zarr's names for sample types, and its ways to write a fill value.</summary>
internal static class DataType
{
    /// <summary>The NumPy type string of version 2, little-endian.</summary>
    public static string Code(SampleType type) =>
        $"{(type.Size() == 1 ? '|' : '<')}{(!type.IsInteger() ? 'f' : type.IsSigned() ? 'i' : 'u')}{type.Size()}";

    public static (SampleType Type, bool BigEndian) FromCode(JsonElement dtype)
    {
        if (dtype.Text() is not ['<' or '>' or '|', _, _] code)
            throw Unsupported(dtype);
        return (code[1..] == "b1" ? SampleType.UInt8 : Find(dtype, type => Code(type)[1..] == code[1..]), code[0] == '>');
    }

    public static SampleType FromName(JsonElement name) =>
        name.Text() == "bool" ? SampleType.UInt8 : Find(name, type => type.Name() == name.Text());

    /// <summary>One sample, in the machine's byte order.</summary>
    public static byte[] Fill(JsonElement value, SampleType type)
    {
        byte[] sample = new byte[type.Size()];
        string? text = value.Text();
        ulong bits = 0;
        if (value.ValueKind == JsonValueKind.Number && type.IsInteger() && value.TryGetInt64(out long whole))
            return FromBits((ulong)whole, sample);
        if (value.ValueKind == JsonValueKind.Number && type.IsInteger() && value.TryGetUInt64(out bits))
            return FromBits(bits, sample);
        if (text is ['0', 'x', .. var digits] && ulong.TryParse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out bits))
            return FromBits(bits, sample);

        double number = (value.ValueKind, text) switch
        {
            (JsonValueKind.Undefined or JsonValueKind.Null or JsonValueKind.False, _) => 0,
            (JsonValueKind.True, _) => 1,
            (_, "NaN") when !type.IsInteger() => double.NaN,
            (_, "Infinity") when !type.IsInteger() => double.PositiveInfinity,
            (_, "-Infinity") when !type.IsInteger() => double.NegativeInfinity,
            _ => value.Number() ?? throw Json.Invalid("fill_value", value, $"a value of {type.Name()}"),
        };
        StoredSamples.Encode<double>([number], type, null, sample);
        return sample;
    }

    private static byte[] FromBits(ulong bits, byte[] sample)
    {
        Span<byte> all = stackalloc byte[8];
        BinaryPrimitives.WriteUInt64LittleEndian(all, bits);
        all[..sample.Length].CopyTo(sample);
        ByteOrder.Convert(sample, sample.Length, bigEndian: false);
        return sample;
    }

    private static SampleType Find(JsonElement name, Predicate<SampleType> matches) =>
        Array.FindAll(Enum.GetValues<SampleType>(), matches) is [SampleType type] ? type : throw Unsupported(name);

    private static InvalidDataException Unsupported(JsonElement name) =>
        new($"The array's data type is {name.Show()}. Only integers and real numbers can be read: save it as one of those.");
}
