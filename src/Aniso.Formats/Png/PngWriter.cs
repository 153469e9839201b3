using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using Aniso.Formats.Codecs;
using Aniso.Formats.Pictures;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Png;

/// <summary>Writes a chunk for each band. The package's encoder needs the whole picture and takes no limit on threads.</summary>
internal sealed class PngWriter(Stream file, ImageInfo info, WriteOptions options) : BandWriter(file, info, 1, options)
{
    private const byte SubFilter = 1, PaethFilter = 4;

    private uint adler = 1;

    /// <returns>A data chunk of whole deflate blocks, followed by the band's own Adler-32 checksum.</returns>
    protected override byte[] Encode(Span<byte> rows)
    {
        ByteOrder.Convert(rows, Info.SampleType.Size(), bigEndian: true);
        byte[] filtered = new byte[rows.Length / RowBytes * (RowBytes + 1)];
        Filter(rows, RowBytes, Info.Channels * Info.SampleType.Size(), filtered);

        // After prediction, longer matches gain a few per cent on measured images and take several times as long to find.
        using var packed = new MemoryStream(filtered.Length / 2);
        int blocksEnd;
        var settings = new ZLibCompressionOptions { CompressionLevel = 1, CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };
        using (var zlib = new ZLibStream(packed, settings, leaveOpen: true))
        {
            zlib.Write(filtered);
            zlib.Flush();
            blocksEnd = (int)packed.Length;
        }

        ReadOnlySpan<byte> stream = packed.GetBuffer().AsSpan(0, (int)packed.Length);
        return [.. PngChunk.Frame(PngChunk.Data, stream[2..blocksEnd]), .. stream[^4..]];
    }

    protected override void WriteBand(int index, int rowCount, byte[] encoded)
    {
        if (index == 0)
            WriteStart();
        Output.Write(encoded, 0, encoded.Length - 4);
        uint band = BinaryPrimitives.ReadUInt32BigEndian(encoded.AsSpan(encoded.Length - 4));
        adler = Deflate.JoinAdler(adler, band, rowCount * (RowBytes + 1));
    }

    protected override void WriteEnd()
    {
        // An empty final block, then the checksum.
        byte[] end = [3, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(end.AsSpan(2), adler);
        Output.Write(PngChunk.Frame(PngChunk.Data, end));
        Output.Write(PngChunk.Frame(PngChunk.End, []));
    }

    /// <summary>Paeth's predictor, but for the first row, which must not depend on the band above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Filter(ReadOnlySpan<byte> rows, int rowBytes, int pixelBytes, Span<byte> filtered)
    {
        // Below a row of zeros, Paeth's predictor is the pixel to the left.
        ReadOnlySpan<byte> above = new byte[rowBytes];
        for (int y = 0; y * rowBytes < rows.Length; y++)
        {
            ReadOnlySpan<byte> row = rows.Slice(y * rowBytes, rowBytes);
            filtered[y * (rowBytes + 1)] = y == 0 ? SubFilter : PaethFilter;
            Span<byte> target = filtered.Slice(y * (rowBytes + 1) + 1, rowBytes);
            for (int i = 0; i < pixelBytes; i++)
                target[i] = (byte)(row[i] - above[i]);
            for (int i = pixelBytes; i < row.Length; i++)
            {
                // Bit masks take the place of branches, which noise would make unpredictable.
                int left = row[i - pixelBytes], up = above[i], corner = above[i - pixelBytes];
                int toLeft = Distance(up, corner), toUp = Distance(left, corner), toCorner = Distance(left + up, 2 * corner);
                int other = up ^ ((up ^ corner) & ((toCorner - toUp) >> 31));
                target[i] = (byte)(row[i] - (left ^ ((left ^ other) & (((toUp - toLeft) | (toCorner - toLeft)) >> 31))));
            }

            above = row;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Distance(int a, int b) => ((a - b) ^ ((a - b) >> 31)) - ((a - b) >> 31);

    private void WriteStart()
    {
        byte[] header = new byte[13];
        BinaryPrimitives.WriteInt32BigEndian(header, Info.Width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), Info.Height);
        header[8] = (byte)(8 * Info.SampleType.Size());
        header[9] = Info.Channels switch { 1 => 0, 2 => 4, 3 => 2, _ => 6 };
        Output.Write(PngChunk.Signature);
        Output.Write(PngChunk.Frame(PngChunk.Header, header));
        foreach (PictureField field in PictureMetadata.For(PngFormat.FormatName, Info, PngProfile.Encode))
            Output.Write(PngChunk.Frame(field.Type, field.Data));

        // The zlib header: deflate with a window of 32 KB.
        Output.Write(PngChunk.Frame(PngChunk.Data, [0x78, 0x01]));
    }
}
