namespace Aniso.Formats.Codecs;

/// <summary>
/// A picture in one of the JPEG family of codings, whose header has been read. Damage is an <see cref="InvalidDataException"/> and a
/// feature that is not decoded a <see cref="NotSupportedException"/>; their messages are phrases for the container's own sentence.
/// </summary>
internal abstract class CodedPicture
{
    public int Width { get; protected init; }

    public int Height { get; protected init; }

    public int Components { get; protected init; }

    /// <summary>The bits of a sample.</summary>
    public int Precision { get; protected init; }

    /// <summary>Whether the stream itself says that samples are signed. They are then given in two's complement.</summary>
    public bool IsSigned { get; protected init; }

    public static CodedPicture Open(ReadOnlyMemory<byte> bytes, int threads) =>
        !bytes.Span.StartsWith(JpegStream.Start) ? new Jpeg2000Picture(bytes, threads)
        : JpegStream.FindFrame(bytes).Marker == JpegStream.JpegLsFrame ? new JpegLsPicture(bytes) : new HuffmanPicture(bytes);

    /// <summary>Whether a stream starts with these bytes, of which eight are enough.</summary>
    public static bool StartsWith(ReadOnlySpan<byte> head) =>
        head.StartsWith(JpegStream.Start) || head.StartsWith(Jpeg2000Picture.Start) || head.StartsWith("\0\0\0\fjP  "u8);

    /// <summary>Gives the samples row by row, with the components of a pixel side by side.</summary>
    public abstract void Decode(Span<ushort> samples);
}

/// <summary>The ways in which a <see cref="CodedPicture"/> turns out to be damaged.</summary>
internal static class Damage
{
    public static InvalidDataException EndsEarly() => new("ends before its last row");

    public static InvalidDataException LeavesData() => new("has data left over after its last row");

    public static InvalidDataException InvalidCode() => new("holds an invalid code");

    public static InvalidDataException Malformed(string part) => new($"has a malformed {part}");
}
