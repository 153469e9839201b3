using Aniso.Formats.Chunks;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Zarr;

/// <summary>Finds a chunk in its file or shard, and decodes it.</summary>
internal sealed class ChunkDecoder(string path, ZarrArray array) : IChunkedArray
{
    public int[] Shape => array.Shape;

    public int[] ChunkShape => array.ChunkShape;

    public int[] Order => array.Order;

    public SampleType Type => array.Type;

    public byte[] Fill => array.Fill;

    public long BufferBytes => array.Codecs.GetBufferBytes(array.ChunkBytes) + array.Shards.Sum(s => s.GetBufferBytes(Type.Size()))
        + array.Store.BufferBytes + array.Store.GetFileBytes(array.Folder, MostFileBytes, IsSharded);

    private bool IsSharded => array.Shards.Count > 0;

    private int MostFileBytes => IsSharded ? array.Shards[0].MostBytes(Type.Size()) : array.Codecs.GetMostStoredBytes(array.ChunkBytes);

    public Span<byte> Decode(int[] position)
    {
        string key = array.KeyOf(position), file = Path.Join(array.Folder, key);
        try
        {
            ByteRange? range = array.Store.Open(file, MostFileBytes, inParts: IsSharded);
            using Stream? stream = range?.Stream;
            foreach (ShardLayout shard in array.Shards)
                range = range is null ? null : shard.Find(range.Value, position, array.Type.Size());
            if (range is null)
                return [];

            Span<byte> chunk = array.Codecs.Decode(range.Value, array.ChunkBytes);
            if (chunk.Length != array.ChunkBytes)
                throw new InvalidDataException($"it holds {chunk.Length} bytes instead of {array.ChunkBytes}");
            DecodedTally.Add(chunk.Length);
            ByteOrder.Convert(chunk, array.Type.Size(), array.BigEndian);
            return chunk;
        }
        catch (InvalidDataException error)
        {
            throw new ImageFormatException(path, $"Chunk {key} cannot be read: {error.Message}. Copy or save the store again.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"{file}: Cannot be read: permission denied.", error);
        }
    }
}
