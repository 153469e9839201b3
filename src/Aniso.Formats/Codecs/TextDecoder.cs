using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>Turns decimal numbers into samples in the machine's byte order, or pairs of hexadecimal digits into bytes.</summary>
internal sealed class TextDecoder(FileCursor cursor, DataEncoding encoding, SampleType type) : SampleDecoder
{
    private readonly byte[] buffer = new byte[512];

    public override void Read(Span<byte> bytes)
    {
        switch (type)
        {
            case var _ when encoding == DataEncoding.Hex: ReadHex(bytes); break;
            case var _ when encoding == DataEncoding.TextFractions: ReadFractions(bytes); break;
            case SampleType.UInt8: Read<byte>(bytes); break;
            case SampleType.Int8: Read<sbyte>(bytes); break;
            case SampleType.UInt16: Read<ushort>(bytes); break;
            case SampleType.Int16: Read<short>(bytes); break;
            case SampleType.UInt32: Read<uint>(bytes); break;
            case SampleType.Int32: Read<int>(bytes); break;
            case SampleType.UInt64: Read<ulong>(bytes); break;
            case SampleType.Int64: Read<long>(bytes); break;
            case SampleType.Float32: Read<float>(bytes); break;
            default: Read<double>(bytes); break;
        }
    }

    public override void CheckEnd()
    {
        if (cursor.ReadWord(buffer) is [(>= (byte)'0' and <= (byte)'9') or (byte)'-' or (byte)'+' or (byte)'.', ..])
            throw TooLong(cursor.File);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read<T>(Span<byte> bytes)
        where T : struct, INumber<T>
    {
        foreach (ref T sample in MemoryMarshal.Cast<byte, T>(bytes))
            sample = ReadNumber<T>();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadFractions(Span<byte> bytes)
    {
        foreach (ref byte sample in bytes)
            sample = byte.CreateSaturating(ReadNumber<double>() * 255 + 0.5);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadHex(Span<byte> bytes)
    {
        foreach (ref byte value in bytes)
            value = (byte)(ReadDigit() << 4 | ReadDigit());
    }

    private int ReadDigit() => cursor.ReadVisible() switch
    {
        < 0 => throw cursor.File.Truncated(),
        var letter when char.IsAsciiHexDigit((char)letter) => (letter & 15) + (letter > '9' ? 9 : 0),
        var letter => throw Wrong([(byte)letter], "hexadecimal digit"),
    };

    private T ReadNumber<T>()
        where T : struct, INumber<T>
    {
        // A comma after a number separates; one inside it could be a decimal comma, and is refused.
        ReadOnlySpan<byte> word = cursor.ReadWord(buffer);
        while (word is [(byte)','])
            word = cursor.ReadWord(buffer);
        if (word.IsEmpty)
            throw cursor.File.Truncated();
        word = word.TrimEnd((byte)',');
        if (word.Length < buffer.Length && T.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out T value))
            return value;
        if (!type.IsInteger() && Ascii.EqualsIgnoreCase(word.TrimStart("+-"u8), "inf"u8))
            return T.CreateTruncating(word[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity);
        throw Wrong(word, $"{type.Name()} number");
    }

    private ImageFormatException Wrong(ReadOnlySpan<byte> word, string expected) => new(cursor.File.Path,
        $"The data has {HeaderText.Quote(Encoding.UTF8.GetString(word))}, which is no {expected}, before byte {cursor.Position}. " +
        "Correct it or the header's type; numbers take a decimal point and have spaces between them.");
}
