using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Aniso.Formats.Samples;

/// <summary>Moves samples of 1, 2, 4 or 8 bytes without looking at their values.</summary>
internal static class SampleCopy
{
    /// <summary>Copies samples that lie a fixed number of samples apart.</summary>
    public static void Strided(ReadOnlySpan<byte> from, int fromStep, Span<byte> to, int toStep, int count, int size)
    {
        switch (size)
        {
            case 1: Strided<byte>(from, fromStep, to, toStep, count); break;
            case 2: Strided<ushort>(from, fromStep, to, toStep, count); break;
            case 4: Strided<uint>(from, fromStep, to, toStep, count); break;
            default: Strided<ulong>(from, fromStep, to, toStep, count); break;
        }
    }

    /// <summary>Copies items of any <paramref name="size"/>, such as the samples of one page's pixel. All distances are in bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Items(ReadOnlySpan<byte> from, int fromStride, Span<byte> to, int toStride, int size, int count)
    {
        if (fromStride == size && toStride == size)
        {
            from[..(count * size)].CopyTo(to);
        }
        else if (size is 1 or 2 or 4 or 8 && fromStride % size == 0 && toStride % size == 0)
        {
            Strided(from, fromStride / size, to, toStride / size, count, size);
        }
        else
        {
            for (int i = 0; i < count; i++)
                from.Slice(i * fromStride, size).CopyTo(to[(i * toStride)..]);
        }
    }

    /// <summary>Copies channel map[i] of each pixel to channel i.</summary>
    public static void Channels(ReadOnlySpan<byte> from, int fromChannels, Span<byte> to, int[] map, int size)
    {
        for (int c = 0; c < map.Length; c++)
            Strided(from[(map[c] * size)..], fromChannels, to[(c * size)..], map.Length, to.Length / (map.Length * size), size);
    }

    /// <summary>Reverses the bytes of each sample. The two spans may be the same.</summary>
    public static void Swap(ReadOnlySpan<byte> from, Span<byte> to, int size)
    {
        switch (size)
        {
            case 1: from.CopyTo(to); break;
            case 2: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(from), MemoryMarshal.Cast<byte, short>(to)); break;
            case 4: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(from), MemoryMarshal.Cast<byte, int>(to)); break;
            default: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(from), MemoryMarshal.Cast<byte, long>(to)); break;
        }
    }

    /// <summary>The first bytes of a buffer that grows as needed.</summary>
    public static Span<byte> Take(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<byte>(length);
        return buffer.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Strided<T>(ReadOnlySpan<byte> fromBytes, int fromStep, Span<byte> toBytes, int toStep, int count)
        where T : struct
    {
        ReadOnlySpan<T> from = MemoryMarshal.Cast<byte, T>(fromBytes);
        Span<T> to = MemoryMarshal.Cast<byte, T>(toBytes);
        for (int i = 0; i < count; i++)
            to[i * toStep] = from[i * fromStep];
    }
}
