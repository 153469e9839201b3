using System.Buffers.Binary;
using Aniso.Formats.Codecs;

namespace Aniso.Formats.Zarr;

/// <summary>A run of bytes in a file or in memory.</summary>
internal readonly record struct ByteRange(Stream Stream, long Start, long Length)
{
    public ArraySegment<byte> Read(ref byte[] buffer)
    {
        ArraySegment<byte> bytes = ReusedBuffer.Reserve(ref buffer, (int)Length);
        Stream.Position = Start;
        Stream.ReadExactly(bytes);
        return bytes;
    }
}

/// <summary>One level of sharding: finds the inner chunks of a shard through its index, and remembers the last index.</summary>
/// <param name="shape">The samples in a shard.</param>
/// <param name="inner">The samples in each of its chunks.</param>
/// <param name="order">The axes of the index, slowest first.</param>
/// <param name="codecs">The codecs of the shard as a whole; usually none.</param>
internal sealed class ShardLayout(int[] shape, int[] inner, int[] order, CodecChain codecs)
{
    private const int MaxChunks = 1 << 22, EntryBytes = 16;

    private byte[] index = [];
    private int[]? loaded;
    private ByteRange content;

    public required bool IndexAtStart { get; init; }

    public required bool BigEndian { get; init; }

    public required bool HasChecksum { get; init; }

    private int Chunks { get; } = ZarrArray.Product(shape.Select((length, axis) => length / inner[axis])) is <= MaxChunks and double count
        ? (int)count
        : throw new InvalidDataException($"Its shards hold more than {MaxChunks} chunks each. Save it with smaller shards.");

    private int IndexBytes => Chunks * EntryBytes + (HasChecksum ? 4 : 0);

    public long GetBufferBytes(int sampleSize) => IndexBytes + (codecs.IsEmpty ? 0 : codecs.GetBufferBytes(MostBytes(sampleSize)));

    /// <summary>The part of a shard that holds the sample at a position; null if it is not stored.</summary>
    public ByteRange? Find(ByteRange shard, int[] position, int sampleSize)
    {
        int[] wanted = [.. position.Select((p, axis) => p / shape[axis])];
        if (loaded is null || !loaded.SequenceEqual(wanted))
        {
            loaded = null;
            Load(shard, sampleSize);
            loaded = wanted;
        }

        int entry = 0;
        foreach (int axis in order)
            entry = entry * (shape[axis] / inner[axis]) + position[axis] % shape[axis] / inner[axis];
        long offset = Read(entry * EntryBytes), length = Read(entry * EntryBytes + 8);
        if (offset == -1 && length == -1)
            return null;
        ByteRange whole = codecs.IsEmpty ? shard : content;
        if (offset < 0 || length < 0 || offset > whole.Length - length)
            throw new InvalidDataException("the shard's index points past its end");
        return new ByteRange(whole.Stream, whole.Start + offset, length);
    }

    public int MostBytes(int sampleSize) =>
        (int)Math.Min(1 << 30, IndexBytes + Chunks * 1024.0 + ZarrArray.Product(shape) * sampleSize * 1.125);

    private void Load(ByteRange shard, int sampleSize)
    {
        if (!codecs.IsEmpty)
        {
            ArraySegment<byte> bytes = codecs.Decode(shard, MostBytes(sampleSize));
            shard = content = new ByteRange(new MemoryStream(bytes.Array!), bytes.Offset, bytes.Count);
        }

        if (shard.Length < IndexBytes)
            throw new InvalidDataException("the shard is shorter than its index");
        long start = shard.Start + (IndexAtStart ? 0 : shard.Length - IndexBytes);
        ArraySegment<byte> stored = new ByteRange(shard.Stream, start, IndexBytes).Read(ref index);
        if (HasChecksum)
            Filters.RemoveChecksum(stored);
    }

    private long Read(int at) =>
        BigEndian ? BinaryPrimitives.ReadInt64BigEndian(index.AsSpan(at)) : BinaryPrimitives.ReadInt64LittleEndian(index.AsSpan(at));
}
