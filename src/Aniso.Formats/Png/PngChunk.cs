using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Aniso.Formats.Codecs;

namespace Aniso.Formats.Png;

/// <summary>The names and the framing of chunks: length, name, data, checksum.</summary>
internal static class PngChunk
{
    public const int FrameBytes = 12;

    public const uint Header = 'I' << 24 | 'H' << 16 | 'D' << 8 | 'R';
    public const uint Data = 'I' << 24 | 'D' << 16 | 'A' << 8 | 'T';
    public const uint End = 'I' << 24 | 'E' << 16 | 'N' << 8 | 'D';

    private static readonly uint[] CrcTable = MakeCrcTable();

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A];

    public static byte[] Frame(uint name, ReadOnlySpan<byte> data)
    {
        byte[] chunk = new byte[data.Length + FrameBytes];
        BinaryPrimitives.WriteInt32BigEndian(chunk, data.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(4), name);
        data.CopyTo(chunk.AsSpan(8));
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(8 + data.Length), Crc(chunk.AsSpan(4, 4 + data.Length)));
        return chunk;
    }

    public static bool IsIntact(ReadOnlySpan<byte> chunk) => Crc(chunk[4..^4]) == BinaryPrimitives.ReadUInt32BigEndian(chunk[^4..]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static uint Crc(ReadOnlySpan<byte> bytes)
    {
        uint[] table = CrcTable;
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
            crc = table[(byte)(crc ^ value)] ^ (crc >> 8);
        return ~crc;
    }

    private static uint[] MakeCrcTable()
    {
        uint[] table = new uint[256];
        for (uint i = 0; i < table.Length; i++)
        {
            uint crc = i;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ (Deflate.CrcPolynomial * (crc & 1));
            table[i] = crc;
        }

        return table;
    }
}
