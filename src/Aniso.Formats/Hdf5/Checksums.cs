using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Aniso.Formats.Hdf5;

/// <summary>The two checksums of HDF5.</summary>
internal static class Checksums
{
    /// <summary>Bob Jenkins' lookup3, which ends the structures of HDF5 1.8 and later.</summary>
    public static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<int> mixing = [4, 6, 8, 16, 19, 4], ending = [14, 11, 25, 16, 4, 14, 24];
        uint a, b, c = b = a = 0xDEADBEEF + (uint)bytes.Length;
        Span<byte> block = stackalloc byte[12];
        while (!bytes.IsEmpty)
        {
            int count = Math.Min(bytes.Length, block.Length);
            block.Clear();
            bytes[..count].CopyTo(block);
            bytes = bytes[count..];
            a += BinaryPrimitives.ReadUInt32LittleEndian(block);
            b += BinaryPrimitives.ReadUInt32LittleEndian(block[4..]);
            c += BinaryPrimitives.ReadUInt32LittleEndian(block[8..]);

            // Each round does the same to the three words, which then move up by one place.
            foreach (int turn in bytes.IsEmpty ? ending : mixing)
                (a, b, c) = bytes.IsEmpty ? (b, (c ^ b) - uint.RotateLeft(b, turn), a) : (b, c + b, (a - c) ^ uint.RotateLeft(c, turn));
            if (bytes.IsEmpty)
                return b;
        }

        return c;
    }

    /// <summary>Fletcher's checksum of big-endian 16-bit words, which a filter appends to a chunk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Fletcher32(ReadOnlySpan<byte> bytes)
    {
        ulong sum = 0, sumOfSums = 0;
        for (int i = 0; i < bytes.Length; i += 2)
        {
            sum += (uint)(bytes[i] << 8 | (i + 1 < bytes.Length ? bytes[i + 1] : 0));
            sumOfSums += sum;
            if ((i & 0xFFFF) == 0)
                (sum, sumOfSums) = (Fold(sum), Fold(sumOfSums));
        }

        return (uint)(Fold(sumOfSums) << 16 | Fold(sum));

        // These are sums in ones' complement, where only nothing but zeros gives zero.
        static ulong Fold(ulong value) => value == 0 ? 0 : (value - 1) % 0xFFFF + 1;
    }
}
