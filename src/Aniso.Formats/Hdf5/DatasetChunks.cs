using Aniso.Formats.Chunks;
using Aniso.Formats.Codecs;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Hdf5;

/// <summary>The chunks of a dataset. One that lies in its header counts as a single chunk.</summary>
internal sealed class DatasetChunks : IChunkedArray
{
    private const int MostChunkBytes = 1 << 30;

    private readonly string path;
    private readonly Hdf5File file;
    private readonly Layout layout;
    private readonly bool bigEndian;
    private readonly FilterPipeline filters;
    private readonly ChunkIndex? index;
    private readonly int chunkBytes;
    private byte[] stored = [];

    public DatasetChunks(string path, ObjectHeader dataset, Layout layout, Dataspace space, Datatype type, Action<string> warn)
    {
        (this.path, file, this.layout, Type, bigEndian) = (path, dataset.File, layout, type.Sample!.Value, type.BigEndian);
        long[] chunk = layout.ChunkShape ?? space.Shape;
        Hdf5File.Require(chunk.Length == space.Shape.Length && chunk.All(length => length > 0), "a dataset's chunks do not fit its shape");
        double bytes = chunk.Aggregate((double)type.Size, (product, length) => product * length);
        Hdf5File.Require(layout.Samples is not { } samples || samples.Count == bytes, "a dataset's samples do not fit its shape");
        chunkBytes = bytes <= MostChunkBytes ? (int)bytes : throw new InvalidDataException(
            $"Its chunks of {string.Join('×', chunk)} samples take more than 1 GB each. Save it with smaller chunks.");
        (Shape, ChunkShape) = (Array.ConvertAll(space.Shape, length => (int)length), Array.ConvertAll(chunk, length => (int)length));
        (Order, Fill) = ([.. Enumerable.Range(0, chunk.Length)], ReadFill(dataset));
        filters = new FilterPipeline(dataset.Find(Message.Filters), Type.Size());
        index = layout.ChunkShape is null ? null : new ChunkIndex(file, layout, space, chunkBytes);

        // Chunks may be absent, so no file size bounds the shape. A vast one has to be backed by some of its chunks.
        if (index is not null && space.Count * type.Size >= 1e10 && index.Count < Math.Clamp(index.Total / 1000, 2, 10_000))
            throw Hdf5File.Damaged($"the dataset claims {space} samples, but next to none of them are stored");
        if (index?.Count < index?.Total)
            warn($"Only {index.Count} of the dataset's {index.Total} chunks are stored. The others read as its fill value.");
    }

    public int[] Shape { get; }

    public int[] ChunkShape { get; }

    public int[] Order { get; }

    public SampleType Type { get; }

    public byte[] Fill { get; }

    public long BufferBytes => filters.GetBufferBytes(chunkBytes) + (index is null ? chunkBytes : index.BufferBytes + index.LargestBytes);

    public Span<byte> Decode(int[] position)
    {
        ArraySegment<byte> chunk;
        if (index is null)
            layout.Samples!.Value.CopyTo(chunk = ReusedBuffer.Reserve(ref stored, chunkBytes));
        else if (index.Find([.. position.Select((start, axis) => (long)start / ChunkShape[axis])]) is { } found)
            chunk = Read(found, position);
        else
            return [];
        DecodedTally.Add(chunk.Count);
        ByteOrder.Convert(chunk, Type.Size(), bigEndian);
        return chunk;
    }

    private ArraySegment<byte> Read(StoredChunk found, int[] position)
    {
        try
        {
            ArraySegment<byte> bytes = ReusedBuffer.Reserve(ref stored, found.Bytes);
            file.Read(found.Address, bytes);
            if (!layout.EdgesAreUnfiltered || !position.Where((start, axis) => ChunkShape[axis] > Shape[axis] - start).Any())
                bytes = filters.Decode(bytes, found.SkippedFilters, chunkBytes);
            return bytes.Count == chunkBytes
                ? bytes
                : throw new InvalidDataException($"it holds {bytes.Count} bytes instead of {chunkBytes}");
        }
        catch (InvalidDataException error)
        {
            string place = string.Join(", ", position);
            throw new ImageFormatException(
                path, $"The chunk at ({place}) cannot be read: {error.Message}. Copy or export the file again.", error);
        }
    }

    private byte[] ReadFill(ObjectHeader dataset)
    {
        Fields? value = dataset.Find(Message.OldFillValue);
        if (dataset.Find(Message.FillValue) is { } fields)
        {
            bool defined = fields.Byte() < 3 ? fields.Skip(2).Byte() != 0 : (fields.Byte() & 0x20) != 0;
            value = defined ? fields : value;
        }

        byte[] fill = value?.UInt32() == Type.Size() ? [.. value.Bytes(Type.Size())] : new byte[Type.Size()];
        ByteOrder.Convert(fill, fill.Length, bigEndian);
        return fill;
    }
}
