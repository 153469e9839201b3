using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Zarr;

/// <summary>Finds a chunk in its file or shard, and decodes it.</summary>
internal sealed class ChunkDecoder(string path, ZarrArray array)
{
    public long BufferBytes => array.Codecs.GetBufferBytes(array.ChunkBytes) + array.Shards.Sum(s => s.GetBufferBytes(array.Type.Size()));

    /// <summary>The chunk at a position, in the machine's byte order and valid until the next call; empty if not stored.</summary>
    public Span<byte> Decode(int[] position)
    {
        string key = array.KeyOf(position), file = Path.Join(array.Folder, key);
        try
        {
            using FileStream? stream = OpenIfStored(file);
            if (stream is null)
                return [];
            ByteRange? range = new ByteRange(stream, 0, stream.Length);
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

    // File.Exists is also false in a folder that may not be read, and the chunk would silently become the fill value.
    private static FileStream? OpenIfStored(string file)
    {
        FileAttributes attributes = new FileInfo(file).Attributes;
        if ((int)attributes == -1)
            return null;
        return attributes.HasFlag(FileAttributes.Directory)
            ? throw new InvalidDataException("it is a folder")
            : new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
    }
}
