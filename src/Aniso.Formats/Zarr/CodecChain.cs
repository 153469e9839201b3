using System.Text.Json;
using Aniso.Formats.Codecs;

namespace Aniso.Formats.Zarr;

/// <summary>
/// The codecs from bytes to bytes that a chunk went through, undone last to first. Damage is an <see cref="InvalidDataException"/> whose
/// message is a clause about the chunk.
/// </summary>
internal sealed class CodecChain
{
    // The format of numcodecs' lzma that has no header.
    private const int RawLzma = 3;

    private readonly List<Stage> stages = [];
    private byte[] stored = [];

    /// <summary>Decodes into a buffer that it may replace with a larger one, giving at most <paramref name="limit"/> bytes.</summary>
    public delegate ArraySegment<byte> Decoder(ArraySegment<byte> input, int limit, ref byte[] buffer);

    public bool IsEmpty => stages.Count == 0;

    public static InvalidDataException Unsupported(string what, JsonElement name) =>
        new($"The array's {what} is {name.Show()}, which Aniso does not read. Save it again with blosc, zstd or gzip and no filters.");

    /// <summary>Adds the next codec in the order of encoding.</summary>
    public void Add(JsonElement name, JsonElement configuration)
    {
        if (stages.Count == 8)
            throw new InvalidDataException("The array has more than 8 codecs. Save it again with blosc, zstd or gzip alone.");
        Stage? stage = name.Text()?.Replace("numcodecs.", "", StringComparison.Ordinal) switch
        {
            "gzip" => new(Compressors.Gzip, Buffers: 1),
            "zlib" => new(Compressors.Zlib, Buffers: 1),
            "zstd" => new(Compressors.Zstd, Buffers: 1),
            "bz2" => new(Compressors.Bzip2, Buffers: 1) { FixedBytes = Bzip2.DecoderBytes },
            "lzma" when configuration.Get("format").Number() != RawLzma => new(Compressors.Lzma, Buffers: 3),
            "lz4" => new(Compressors.Lz4, Buffers: 1),
            "blosc" => new(Blosc.Decode, Buffers: 2),
            "crc32c" when configuration.Get("location").Text() != "start" =>
                new((ArraySegment<byte> input, int _, ref byte[] _) => Filters.RemoveChecksum(input), Buffers: 0),
            "shuffle" => new(Filters.Unshuffle(configuration), Buffers: 1),
            "delta" => new(Filters.UndoDelta(configuration), Buffers: 0),

            // These drop low bits before compression and leave nothing to undo.
            "bitround" => null,
            "quantize" when configuration.Get("astype").Text() == configuration.Get("dtype").Text() => null,
            _ => throw Unsupported("codec", name),
        };
        if (stage is not null)
            stages.Add(stage);
    }

    public long GetBufferBytes(int decodedBytes) =>
        (1L + stages.Sum(stage => stage.Buffers)) * Bound(decodedBytes, stages.Count) + stages.Sum(stage => stage.FixedBytes);

    public int GetMostStoredBytes(int decodedBytes) => Bound(decodedBytes, stages.Count);

    /// <summary>At most <paramref name="limit"/> bytes, valid until the next call.</summary>
    public ArraySegment<byte> Decode(ByteRange range, int limit)
    {
        if (range.Length > GetMostStoredBytes(limit))
            throw Compressors.TooLong();
        ArraySegment<byte> bytes = range.Read(ref stored);
        for (int i = stages.Count - 1; i >= 0; i--)
            bytes = stages[i].Decoder(bytes, Bound(limit, i), ref stages[i].Buffer);
        return bytes;
    }

    // Data that does not compress grows a little in each codec.
    private static int Bound(int bytes, int codecs) => bytes + codecs * (bytes / 16 + 1024);

    private sealed record Stage(Decoder Decoder, int Buffers)
    {
        public byte[] Buffer = [];

        public int FixedBytes { get; init; }
    }
}
