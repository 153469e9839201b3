using System.Buffers.Binary;

namespace Aniso.Formats.Codecs;

/// <summary>Walks through the marker segments and coded data that JPEG (ITU-T T.81, annex B) and JPEG-LS have in common.</summary>
internal sealed class JpegStream(ReadOnlyMemory<byte> bytes)
{
    public const byte BaselineFrame = 0xC0, ExtendedFrame = 0xC1, ProgressiveFrame = 0xC2, LosslessFrame = 0xC3, JpegLsFrame = 0xF7;
    public const byte HuffmanTables = 0xC4, StartOfScan = 0xDA, QuantisationTables = 0xDB, JpegLsParameters = 0xF8;

    private const byte ArithmeticTables = 0xCC, LastFrame = 0xCF, FirstRestart = 0xD0, EndOfImage = 0xD9, RestartDefinition = 0xDD;

    private int at = 2;

    public static ReadOnlySpan<byte> Start => [0xFF, 0xD8, 0xFF];

    /// <summary>The coded units between restart markers; 0 if there are none.</summary>
    public int RestartInterval { get; private set; }

    public static JpegFrame FindFrame(ReadOnlyMemory<byte> bytes)
    {
        var stream = new JpegStream(bytes);
        for (byte marker; (marker = stream.Next(out ReadOnlySpan<byte> data)) != StartOfScan;)
        {
            if (marker is JpegLsFrame or (>= BaselineFrame and <= LastFrame and not (HuffmanTables or ArithmeticTables)))
                return new JpegFrame(marker, data);
        }

        throw new InvalidDataException("has no frame header");
    }

    /// <summary>
    /// The marker of the next segment. Decoders stop after their last scan, so the end of the stream is always too early.
    /// </summary>
    public byte Next(out ReadOnlySpan<byte> data)
    {
        TakeCoded();
        byte marker = TakeMarker();
        ReadOnlySpan<byte> rest = bytes.Span[at..];
        int length = marker != EndOfImage && rest.Length >= 2 ? BinaryPrimitives.ReadUInt16BigEndian(rest) : throw Damage.EndsEarly();
        data = length < 2 ? throw Damage.Malformed("segment") : length > rest.Length ? throw Damage.EndsEarly() : rest[2..length];
        at += length;
        if (marker == RestartDefinition)
        {
            // JPEG-LS allows up to four bytes.
            RestartInterval = 0;
            foreach (byte part in data.Length is >= 2 and <= 4 ? data : throw Damage.Malformed("restart interval"))
                RestartInterval = (int)Math.Min((long)RestartInterval << 8 | part, int.MaxValue);
        }

        return marker;
    }

    /// <summary>The coded data of a scan's restart interval, counted from 0.</summary>
    public ReadOnlySpan<byte> TakeInterval(int index) =>
        index == 0 || TakeMarker() == FirstRestart + (index - 1) % 8
            ? TakeCoded()
            : throw new InvalidDataException("lacks a restart marker");

    // Both codings follow a 0xFF in their data by a byte below 0x80.
    private ReadOnlySpan<byte> TakeCoded()
    {
        ReadOnlySpan<byte> rest = bytes.Span[at..];
        int length = 0;
        while (length < rest.Length && (rest[length] != 0xFF || (length + 1 < rest.Length && rest[length + 1] < 0x80)))
            length += rest[(length + 1)..].IndexOf((byte)0xFF) is >= 0 and int distance ? distance + 1 : rest.Length - length;
        at += length;
        return rest[..length];
    }

    private byte TakeMarker()
    {
        int fill = bytes.Span[at..].IndexOfAnyExcept((byte)0xFF);
        at += fill > 0 ? fill + 1 : throw Damage.EndsEarly();
        return bytes.Span[at - 1];
    }
}
