using System.Buffers.Binary;
using Aniso.Formats.Pictures;

namespace Aniso.Formats.Jpeg;

/// <summary>
/// Encodes each band as a picture of its own and joins their coded data with restart markers. All bands have the same tables, and a
/// restart resets the decoder just as the start of a picture does.
/// </summary>
internal sealed class JpegWriter(Stream file, ImageInfo info, WriteOptions options) : BandWriter(file, info, BlockSide, options)
{
    public const int BlockSide = 8;

    protected override byte[] Encode(Span<byte> rows) => JpegPixels.Encode(rows, Info.Width, rows.Length / RowBytes, Info.Channels);

    protected override void WriteBand(int index, int rowCount, byte[] encoded)
    {
        List<JpegSegment> segments = new JpegStructure("", encoded).Segments;
        if (index == 0)
            WriteStart(segments);
        else
            WriteMarker(JpegMarker.FirstRestart + (index - 1) % 8);
        Output.Write(segments[^1].Coded.Span);
    }

    protected override void WriteEnd() => WriteMarker(JpegMarker.EndOfImage);

    private void WriteStart(List<JpegSegment> firstBand)
    {
        WriteMarker(JpegMarker.StartOfImage);
        List<PictureField> fields = PictureMetadata.For(JpegFormat.FormatName, Info, JpegFields.SplitProfile);
        if (!fields.Exists(field => field.Type is JpegMarker.Jfif or JpegMarker.Exif))
            WriteSegment(JpegMarker.Jfif, [.. "JFIF\0"u8, 1, 1, 0, 0, 1, 0, 1, 0, 0]); // version 1.1, square pixels, no thumbnail
        foreach (PictureField field in fields)
            WriteSegment((int)field.Type, field.Data);

        foreach ((byte marker, ReadOnlyMemory<byte> memory, _) in firstBand)
        {
            byte[] data = memory.ToArray();
            if (marker == JpegMarker.Baseline)
                BinaryPrimitives.WriteUInt16BigEndian(data.AsSpan(1), (ushort)Info.Height);
            if (marker == JpegMarker.StartOfScan && Info.Height > BandRows)
            {
                int blocks = (Info.Width + BlockSide - 1) / BlockSide * (BandRows / BlockSide);
                WriteSegment(JpegMarker.RestartInterval, [checked((byte)(blocks >> 8)), (byte)blocks]);
            }

            if (marker < JpegMarker.Jfif)
                WriteSegment(marker, data);
        }
    }

    private void WriteMarker(int marker) => Output.Write([0xFF, (byte)marker]);

    private void WriteSegment(int marker, ReadOnlySpan<byte> data) =>
        Output.Write([0xFF, (byte)marker, (byte)((data.Length + 2) >> 8), (byte)(data.Length + 2), .. data]);
}
