using Aniso.Formats.Codecs;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>The uncompressed bytes of frames. Plain files are read in place; a compressed frame is decoded whole and kept.</summary>
internal sealed class FrameBytes : IDisposable
{
    private const int StreamBytes = 256 << 10;

    private DicomInput? input;
    private DicomFile? open;
    private Frame? decoded;
    private byte[] whole = [], packed = [], part = [];

    /// <summary>What is kept for a frame, apart from the rows asked for.</summary>
    public static long GetBufferBytes(Frame frame) =>
        StreamBytes + (frame.File.IsCompressed ? frame.File.Layout.FrameBits / 8 + frame.Place.Length : 0);

    /// <summary>Bytes counted from the one that holds the frame's first bit; valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(Frame frame, long offset, int length)
    {
        long start = frame.Place.FirstBit / 8;
        if (frame.File.IsCompressed)
        {
            if (decoded != frame)
                Decode(frame, start);
            return whole.AsSpan((int)offset, length);
        }

        // Bytes that are swapped in pairs must be read from an even offset.
        bool paired = frame.File.Layout.BytesArePaired;
        int before = paired ? (int)((start + offset) % 2) : 0;
        Span<byte> bytes = SampleCopy.Take(ref part, paired ? (before + length + 1) / 2 * 2 : length);
        ReadAt(frame, start + offset - before, bytes);
        if (paired)
            SampleCopy.Swap(bytes, bytes, 2);
        return bytes.Slice(before, length);
    }

    public void Dispose() => input?.Dispose();

    private void Decode(Frame frame, long start)
    {
        decoded = null;
        PixelLayout layout = frame.File.Layout;
        Span<byte> bytes = SampleCopy.Take(ref whole, (int)((frame.Place.FirstBit % 8 + layout.FrameBits + 7) / 8));
        Span<byte> stored = frame.File.IsRle ? SampleCopy.Take(ref packed, frame.Place.Length) : bytes;
        ReadAt(frame, start, stored);
        if (frame.File.IsRle)
            Rle.Decode(stored, layout.Width * layout.Height, layout.SamplesPerPixel, layout.Size, bytes, DicomInput.Damaged);
        decoded = frame;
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
