using System.Buffers;
using System.Runtime.CompilerServices;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>Expands TIFF's LZW, and its old variant, which packs codes from the low bit and widens them one step later.</summary>
internal sealed class LzwStream : ForwardStream
{
    private const int Clear = 256, End = 257, FirstFree = 258, MaxCodes = 4096;

    private readonly SegmentStream source;
    private readonly bool isOld;

    // The tables come from a pool, because a file may have a strip for each row.
    private Entry[] table = ArrayPool<Entry>.Shared.Rent(MaxCodes);
    private readonly byte[] spill = ArrayPool<byte>.Shared.Rent(MaxCodes);
    private int bits, bitCount, width = 9, next = FirstFree, previous = -1, spillAt, spillEnd;
    private bool ended;

    public LzwStream(SegmentStream source)
    {
        this.source = source;
        for (int i = 0; i < Clear; i++)
            table[i] = new Entry(0, 1, (byte)i, (byte)i);

        // Data begins with a clear code, which shows the order of the bits.
        int first = source.ReadByte(), second = source.ReadByte();
        (isOld, ended) = (first == 0 && (second & 1) == 1, second < 0);
        (bits, bitCount) = (isOld ? second << 8 | first : first << 8 | second, 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Read(Span<byte> buffer)
    {
        int done = 0;
        while (done < buffer.Length)
        {
            if (spillAt < spillEnd)
            {
                buffer[done++] = spill[spillAt++];
                continue;
            }

            int code = NextString();
            if (code == End)
                break;
            int length = table[code].Length;
            Span<byte> target;
            if (length <= buffer.Length - done)
            {
                target = buffer.Slice(done, length);
                done += length;
            }
            else
            {
                target = spill.AsSpan(0, length);
                (spillAt, spillEnd) = (0, length);
            }

            for (int i = length - 1; i >= 0; i--, code = table[code].Prefix)
                target[i] = table[code].Last;
        }

        return done;
    }

    protected override void Dispose(bool disposing)
    {
        if (table.Length > 0)
        {
            ArrayPool<Entry>.Shared.Return(table);
            ArrayPool<byte>.Shared.Return(spill);
        }

        (table, ended, spillEnd) = ([], true, 0);
        base.Dispose(disposing);
    }

    /// <summary>The code of the next string. An impossible code ends the data, which is an error only if rows are then missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextString()
    {
        int code;
        while ((code = ended ? End : NextCode()) == Clear)
            (width, next, previous) = (9, FirstFree, -1);
        if (code == End || code > next || (code == next && previous < 0))
        {
            ended = true;
            return End;
        }

        if (previous >= 0 && next < MaxCodes)
        {
            Entry prefix = table[previous];
            table[next] = new Entry((short)previous, (short)(prefix.Length + 1), prefix.First, table[code == next ? previous : code].First);
            if (++next + (isOld ? 0 : 1) == 1 << width && width < 12)
                width++;
        }

        return previous = code;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextCode()
    {
        for (; bitCount < width; bitCount += 8)
        {
            int value = source.ReadByte();
            if (value < 0)
                return End;
            bits = isOld ? bits | value << bitCount : bits << 8 | value;
        }

        bitCount -= width;
        int code = (isOld ? bits : bits >> bitCount) & ((1 << width) - 1);
        if (isOld)
            bits >>= width;
        return code;
    }

    /// <summary>A string in the code table, which is an earlier string with one more byte.</summary>
    private readonly record struct Entry(short Prefix, short Length, byte First, byte Last);
}
