using Aniso.Formats.Output;
using Aniso.Formats.Pictures;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Bmp;

/// <summary>Windows and OS/2 bitmaps, in which micro-CT scanners write their slices. They are only read.</summary>
internal sealed class BmpFormat : PictureFormat
{
    public override string Name => "BMP";

    public override string[] Extensions => [".bmp"];

    public override bool Recognises(ReadOnlySpan<byte> head) => BmpHeader.HasSignature(head);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        var file = new InputFile(path);
        try
        {
            return new Reader(file, new BmpHeader(file));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn) => CheckPicture(path, info, warn);

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) => throw CannotWrite(output.Path);

    protected override void CheckPicture(string path, ImageInfo info, Action<string> warn) => throw CannotWrite(path);

    private static ImageFormatException CannotWrite(string path) => new(path, "BMP is only read. Write .png or .tif.");

    /// <summary>Reads plain rows where they lie. Run-length data is expanded whole, to a byte for each pixel.</summary>
    private sealed class Reader(InputFile file, BmpHeader header) : FormatReader
    {
        private const int BatchBytes = 1 << 18;

        private byte[] stored = [];
        private byte[]? expanded;

        public override ImageInfo Info { get; } = header.Colours.Describe(new ImageInfo(header.Width, header.Height));

        public override long BufferBytes => header.IsRunLength ? (long)Info.Width * Info.Height : Math.Max(BatchBytes, header.RowBytes);

        public override void Read(Rows rows, Span<byte> samples)
        {
            int rowBytes = header.IsRunLength ? Info.Width : header.RowBytes, bits = header.IsRunLength ? 8 : header.Bits;
            int length = Info.Width * Info.Channels, batchRows = Math.Max(1, BatchBytes / rowBytes);
            for (int done = 0; done < rows.Count; done += batchRows)
            {
                int count = Math.Min(batchRows, rows.Count - done), y = rows.Y + done;
                ReadOnlySpan<byte> batch = Fetch(header.IsBottomUp ? Info.Height - y - count : y, count, rowBytes);
                for (int i = 0; i < count; i++)
                {
                    ReadOnlySpan<byte> row = batch.Slice((header.IsBottomUp ? count - 1 - i : i) * rowBytes, rowBytes);
                    if (!header.Colours.TryConvert(row, bits, samples.Slice((done + i) * length, length)))
                        throw BmpHeader.Damaged(file, "a pixel lies outside its palette");
                }
            }
        }

        public override void Dispose() => file.Dispose();

        private Span<byte> Fetch(int first, int count, int rowBytes)
        {
            if (header.IsRunLength)
                return (expanded ??= RunLengths.Expand(file, header)).AsSpan(first * rowBytes, count * rowBytes);
            Span<byte> batch = SampleCopy.Take(ref stored, count * rowBytes);
            file.ReadExactly(header.DataStart + (long)first * rowBytes, batch);
            return batch;
        }
    }
}
