using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Aniso.Formats.Codecs;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Zarr;

/// <summary>The codecs that do not compress: a checksum, and filters that prepare for compression.</summary>
internal static class Filters
{
    public static ArraySegment<byte> RemoveChecksum(ArraySegment<byte> input) =>
        input.Count >= 4 && Crc32C(input[..^4]) == BinaryPrimitives.ReadUInt32LittleEndian(input[^4..])
            ? input[..^4]
            : throw new InvalidDataException("its checksum is wrong");

    public static CodecChain.Decoder Unshuffle(JsonElement configuration)
    {
        int size = (int)Math.Clamp(configuration.Get("elementsize").Number() ?? 4, 1, 1 << 16);
        return (ArraySegment<byte> input, int _, ref byte[] buffer) =>
        {
            ArraySegment<byte> output = ReusedBuffer.Reserve(ref buffer, input.Count);
            Shuffle.UndoBytes(input, output, size);
            return output;
        };
    }

    public static CodecChain.Decoder UndoDelta(JsonElement configuration)
    {
        JsonElement dtype = configuration.Get("dtype");
        if (configuration.Get("astype").Or(dtype).Text() != dtype.Text())
            throw CodecChain.Unsupported("type for delta", configuration.Get("astype"));
        (SampleType type, bool bigEndian) =
            dtype.Text() is ['<' or '>' or '|', ..] ? DataType.FromCode(dtype) : (DataType.FromName(dtype), false);
        return (ArraySegment<byte> input, int _, ref byte[] _) =>
        {
            ByteOrder.Convert(input, type.Size(), bigEndian);
            switch (type.Size(), type.IsInteger())
            {
                case (1, _): Accumulate<byte>(input); break;
                case (2, true): Accumulate<ushort>(input); break;
                case (4, true): Accumulate<uint>(input); break;
                case (8, true): Accumulate<ulong>(input); break;
                case (2, false): Accumulate<Half>(input); break;
                case (4, false): Accumulate<float>(input); break;
                default: Accumulate<double>(input); break;
            }

            ByteOrder.Convert(input, type.Size(), bigEndian);
            return input;
        };
    }

    private static void Accumulate<T>(Span<byte> bytes)
        where T : struct, INumber<T>
    {
        Span<T> values = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 1; i < values.Length; i++)
            values[i] += values[i - 1];
    }

    private static uint Crc32C(ReadOnlySpan<byte> data)
    {
        uint crc = uint.MaxValue;
        for (; data.Length >= 8; data = data[8..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(data));
        foreach (byte value in data)
            crc = BitOperations.Crc32C(crc, value);
        return ~crc;
    }
}
