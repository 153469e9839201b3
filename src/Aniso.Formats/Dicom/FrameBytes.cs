using Aniso.Formats.Codecs;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>The uncompressed bytes of frames. Plain files are read in place; a compressed frame is decoded whole and kept.</summary>
internal sealed class FrameBytes(int threads) : IDisposable
{
    private const int StreamBytes = 256 << 10;

    private DicomInput? input;
    private DicomFile? open;
    private (DicomFile File, int Index)? decoded;
    private byte[] whole = [], packed = [], part = [];
    private readonly JpegFrames jpeg = new(threads);

    /// <summary>Whether the decoder of the latest frame has itself turned luma and chroma into RGB.</summary>
    public bool IsRgbAlready { get; private set; }

    /// <summary>What is kept for a frame, apart from the rows asked for.</summary>
    public static long GetBufferBytes(Frame frame) =>
        StreamBytes + (frame.File.IsCompressed ? frame.File.DecodingBytes + frame.Place.Length : 0);

    /// <summary>Bytes counted from the one that holds the frame's first bit; valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(Frame frame, long offset, int length)
    {
        long start = frame.Place.FirstBit / 8;
        if (frame.File.IsCompressed)
        {
            if (decoded != (frame.File, frame.Index))
                Decode(frame, start);
            return whole.AsSpan((int)offset, length);
        }

        (decoded, IsRgbAlready) = (null, false);

        // Bytes that are swapped in pairs must be read from an even offset.
        bool paired = frame.File.Layout.BytesArePaired;
        int before = paired ? (int)((start + offset) % 2) : 0;
        Span<byte> bytes = SampleCopy.Take(ref part, paired ? (before + length + 1) / 2 * 2 : length);
        ReadAt(frame, start + offset - before, bytes);
        if (paired)
            SampleCopy.Swap(bytes, bytes, 2);
        return bytes.Slice(before, length);
    }

    /// <summary>Refuses a frame whose own header contradicts the file's, before anyone makes room for the image.</summary>
    public void Check(Frame frame)
    {
        if (frame.File.Compression == Compression.Jpeg)
            jpeg.Open(ReadFragments(frame), frame.File.Layout);
    }

    public void Dispose() => input?.Dispose();

    private void Decode(Frame frame, long start)
    {
        (decoded, IsRgbAlready) = (null, false);
        PixelLayout layout = frame.File.Layout;
        int pixels = layout.Width * layout.Height;
        Span<byte> bytes = SampleCopy.Take(ref whole, (int)((frame.Place.FirstBit % 8 + layout.FrameBits + 7) / 8));
        if (frame.File.Compression == Compression.Rle)
            Rle.Decode(ReadFragments(frame).Span, pixels, layout.SamplesPerPixel, layout.Size, bytes, DicomInput.Damaged);
        else if (frame.File.Compression == Compression.Jpeg)
            IsRgbAlready = jpeg.Decode(frame.File, ReadFragments(frame), bytes);
        else
            ReadAt(frame, start, bytes);
        decoded = (frame.File, frame.Index);
    }

    private Memory<byte> ReadFragments(Frame frame)
    {
        Span<byte> items = SampleCopy.Take(ref packed, frame.Place.Length);
        ReadAt(frame, 0, items);
        return packed.AsMemory(0, Fragments.Join(items));
    }

    private void ReadAt(Frame frame, long offset, Span<byte> bytes)
    {
        if (input is null || open != frame.File)
        {
            input?.Dispose();
            open = null;
            input = new DicomInput(frame.File.Path) { InflateLimit = long.MaxValue };
            if (frame.File.DeflateStart is { } start)
                input.Inflate(start);
            open = frame.File;
        }

        input.Seek(frame.Place.Offset + offset);
        input.Read(bytes);
    }
}
