namespace Aniso.Native.Arrays;

/// <summary>Shows a caller's array as a file, whose samples a writer copies as they are. 64-bit integers then lose no digit.</summary>
internal sealed class ArrayReader(CallerArray array, ImageInfo info) : FormatReader
{
    public override ImageInfo Info => info;

    public override void Read(Rows rows, Span<byte> samples) => array.Read(rows).CopyTo(samples);

    public override void Dispose()
    {
    }
}
