namespace Aniso.Formats.Chunks;

/// <summary>An array that is stored as a regular grid of chunks. Those at its edges are as large as the others.</summary>
internal interface IChunkedArray
{
    int[] Shape { get; }

    /// <summary>The shape of what is decoded at once.</summary>
    int[] ChunkShape { get; }

    /// <summary>The axes of a decoded chunk, slowest first.</summary>
    int[] Order { get; }

    SampleType Type { get; }

    /// <summary>The sample that stands wherever a chunk is not stored.</summary>
    byte[] Fill { get; }

    /// <summary>An upper estimate of what decoding keeps in memory.</summary>
    long BufferBytes { get; }

    /// <summary>The chunk at a position, in the machine's byte order and valid until the next call; empty if not stored.</summary>
    Span<byte> Decode(int[] position);
}
