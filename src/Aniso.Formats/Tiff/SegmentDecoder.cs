using System.IO.Compression;
using Aniso.Formats.Codecs;
using Aniso.Formats.Jpeg;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Tiff;

/// <summary>Decompresses the strips or tiles of a page row by row, so that even a page in one strip takes little memory.</summary>
internal sealed class SegmentDecoder(TiffPage page, long shift) : IDisposable
{
    private Stream? stream;
    private LegacyDecoder? legacy;
    private int current, nextRow;

    /// <summary>An upper estimate of what one decoder holds.</summary>
    public static long EstimateBytes(TiffPage page)
    {
        long segment = (long)page.RowBytes * page.SegmentHeight;
        return page.DecodesWhole ? 8 * segment + (1 << 21) : page.Compression switch
        {
            Compression.None => 0,
            Compression.Lzma => Lzma.GetDecoderBytes(segment),
            Compression.Zstd => Math.Min(segment, 1 << 27) + (1 << 20),
            _ => 1 << 16,
        };
    }

    /// <summary>Reads whole rows of a segment as they were before compression.</summary>
    public void Read(int segment, int row, Span<byte> rows)
    {
        if (page.IsSparse(segment))
        {
            rows.Clear();
        }
        else if (page.Compression == Compression.None && !page.DecodesWhole)
        {
            using SegmentStream stored = Open(page.GetOffset(segment) + shift + (long)row * page.RowBytes, rows.Length);
            stored.ReadExactly(rows);
        }
        else
        {
            try
            {
                Decode(segment, row, rows);
            }
            catch (Exception error) when (error is EndOfStreamException || error is not (ImageFormatException or IOException))
            {
                // The packages throw exceptions of many kinds for bad data.
                Close();
                string problem = error is EndOfStreamException ? "ends before the last row" : "is damaged";
                throw page.File.Damaged($"its compressed data {problem}", error);
            }
        }
    }

    public void Dispose()
    {
        Close();
        legacy?.Dispose();
    }

    private void Close()
    {
        stream?.Dispose();
        stream = null;
    }

    private void Decode(int segment, int row, Span<byte> rows)
    {
        if (stream is null || segment != current || row < nextRow)
        {
            Close();
            (stream, current, nextRow) = (Decompress(segment), segment, 0);
        }

        DecodedTally.Add((long)(row - nextRow) * page.RowBytes + rows.Length);
        for (; nextRow < row; nextRow++)
            stream.ReadExactly(rows[..page.RowBytes]);
        stream.ReadExactly(rows);
        nextRow += rows.Length / page.RowBytes;
        if (nextRow == page.GetRows(segment))
        {
            CheckEnd(stream);
            Close();
        }
    }

    /// <summary>Reading to the end also has the checksum verified. A surplus of less than a row is accepted as padding.</summary>
    private void CheckEnd(Stream rest)
    {
        Span<byte> sink = stackalloc byte[1024];
        for (long allowed = (page.PaddedHeight - nextRow + 1L) * page.RowBytes; rest.Read(sink) is > 0 and int count;)
        {
            if ((allowed -= count) <= 0)
                throw page.File.Damaged("its compressed data expands to more than its header says");
        }
    }

    private SegmentStream Open(long offset, long length) => new(page.File.Read, offset, length, page.HasReversedBits);

    private Stream Decompress(int segment)
    {
        if (page.DecodesWhole)
            return new MemoryStream(page.Compression == Compression.Jpeg ? DecodeJpeg(segment) : DecodeLegacy(segment));
        SegmentStream stored = Open(page.GetOffset(segment), page.GetStoredBytes(segment));
        return page.Compression switch
        {
            Compression.Lzw => new LzwStream(stored),
            Compression.PackBits => new PackBitsStream(stored),
            Compression.Lzma => Lzma.Open(stored, (long)page.RowBytes * page.PaddedHeight),
            Compression.Zstd => OpenZstd(stored),
            _ => new ZLibStream(stored, CompressionMode.Decompress),
        };
    }

    private static ZstdSharp.DecompressionStream OpenZstd(Stream stored) => new(stored, SegmentStream.BufferBytes);

    private byte[] DecodeLegacy(int segment) => (legacy ??= new LegacyDecoder(page)).Decode(segment);

    private byte[] DecodeJpeg(int segment)
    {
        long most = Math.Min(2L * page.RowBytes * page.SegmentHeight + (1 << 20), Array.MaxLength);
        byte[] stored = page.File.Read(page.GetOffset(segment), (int)Math.Min(page.GetStoredBytes(segment), most));
        var jpeg = new JpegStructure(page.File.Path, stored);
        if (jpeg.Width != page.SegmentWidth || jpeg.Height > page.PaddedHeight || jpeg.Components != page.SegmentSamples)
            throw page.File.Damaged("its JPEG data has another size than its header says");
        bool yCbCr = page.Shape.Photometric == Photometric.YCbCr;
        return yCbCr && page.Planes > 1
            ? throw page.File.Unsupported("JPEG-compressed YCbCr in separate planes")
            : JpegPixels.DecodeEmbedded(jpeg, page.Directory.Find(Tag.JpegTables)?.Data ?? [], yCbCr);
    }
}
