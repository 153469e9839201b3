using Aniso.Formats.Codecs;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Raw;

/// <summary>The decoded bytes of an array. A lane is an independent read position, so that each channel can have its own.</summary>
internal abstract class ByteSource : IDisposable
{
    /// <summary>What one lane may keep in memory: an input buffer, a buffer for skipping and zlib's state.</summary>
    public const int LaneBytes = 3 * FileCursor.BufferSize;

    /// <summary>The number of lanes.</summary>
    public const int Lanes = 32;

    /// <summary>Reads bytes. Encoded data is decoded once for each lane, as long as the reads of that lane move forward.</summary>
    public abstract void Read(long offset, Span<byte> bytes, int lane);

    public abstract void Dispose();
}

/// <summary>Bytes that lie in a file as they are.</summary>
internal sealed class FileBytes(InputFile file, long start) : ByteSource
{
    public override void Read(long offset, Span<byte> bytes, int lane) => file.ReadExactly(start + offset, bytes);

    public override void Dispose() => file.Dispose();
}

/// <summary>
/// Bytes that lie as they are in a member of a zip archive. Its checksum is worked out along with reads that go in order, and whatever
/// they left out is caught up with when the last byte is read.
/// </summary>
internal sealed class MemberBytes(InputFile file, ZipMember member, long start, long skip) : ByteSource
{
    private long summed;
    private ulong crc;

    public override void Read(long offset, Span<byte> bytes, int lane)
    {
        long from = skip + offset, end = from + bytes.Length;
        file.ReadExactly(start + from, bytes);
        if (summed < from && (offset == 0 || end == member.Length))
        {
            byte[] buffer = new byte[Math.Min(FileCursor.BufferSize, from - summed)];
            while (summed < from)
            {
                Span<byte> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, from - summed));
                file.ReadExactly(start + summed, part);
                Add(part);
            }
        }

        if (summed >= from && summed < end)
            Add(bytes[(int)(summed - from)..]);
        if (summed == member.Length && crc != member.Checksum)
            throw member.Damaged(file);
    }

    public override void Dispose() => file.Dispose();

    private void Add(ReadOnlySpan<byte> bytes) => (crc, summed) = (Crc.Of32Bits.Compute(bytes, crc), summed + bytes.Length);
}

/// <summary>Compressed or text data, read by a forward cursor for each lane.</summary>
internal sealed class DecodedBytes(InputFile file, DataLocation location, long length, SampleType type) : ByteSource
{
    private readonly SampleDecoder?[] decoders = new SampleDecoder?[Lanes];
    private readonly long[] positions = new long[Lanes];
    private byte[]? skipped;

    public override void Read(long offset, Span<byte> bytes, int lane)
    {
        long position = positions[lane];
        if (decoders[lane] is not { } decoder || position > offset)
        {
            decoders[lane]?.Dispose();
            decoders[lane] = decoder = location.StartDecoding(file, type);
            position = -location.Skip;
        }

        // Should decoding fail, the next read starts afresh and fails in the same way.
        positions[lane] = long.MaxValue;
        DecodedTally.Add(offset + bytes.Length - position);
        for (; position < offset; position += FileCursor.BufferSize)
            decoder.Read((skipped ??= new byte[FileCursor.BufferSize]).AsSpan(0, (int)Math.Min(skipped.Length, offset - position)));
        decoder.Read(bytes);
        if (offset + bytes.Length == length && !location.MayContinue)
            decoder.CheckEnd();
        positions[lane] = offset + bytes.Length;
    }

    public override void Dispose()
    {
        foreach (SampleDecoder? decoder in decoders)
            decoder?.Dispose();
        file.Dispose();
    }
}

/// <summary>An array in equal shares, a file for each. Only one file is open for each lane.</summary>
internal sealed class JoinedBytes(DataLocation[] locations, long share, SampleType type) : ByteSource
{
    private readonly (long Index, ByteSource? Source)[] open = new (long, ByteSource?)[Lanes];

    public override void Read(long offset, Span<byte> bytes, int lane)
    {
        while (!bytes.IsEmpty)
        {
            (long index, long within) = Math.DivRem(offset, share);
            if (open[lane].Source is not { } source || open[lane].Index != index)
            {
                source = locations[index].Open(share, type, warn: null);
                open[lane].Source?.Dispose();
                open[lane] = (index, source);
            }

            int count = (int)Math.Min(bytes.Length, share - within);
            source.Read(within, bytes[..count], lane: 0);
            bytes = bytes[count..];
            offset += count;
        }
    }

    public override void Dispose()
    {
        foreach ((_, ByteSource? source) in open)
            source?.Dispose();
    }
}

/// <summary>Encoded data that is needed out of order, decoded once into a temporary file.</summary>
internal sealed class SpooledBytes(ByteSource encoded, long length, ReadOptions options) : ByteSource
{
    private readonly TemporaryFile spool = new(options, length);
    private long decoded;

    public override void Read(long offset, Span<byte> bytes, int lane)
    {
        if (decoded == 0)
            spool.CheckRoom();
        byte[] buffer = decoded < length ? new byte[FileCursor.BufferSize] : [];
        while (decoded < length)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - decoded));
            encoded.Read(decoded, part, lane: 0);
            spool.Write(decoded, part);
            decoded += part.Length;
        }

        spool.Read(offset, bytes);
    }

    public override void Dispose()
    {
        spool.Dispose();
        encoded.Dispose();
    }
}
