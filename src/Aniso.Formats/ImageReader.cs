using System.Numerics;
using System.Runtime.InteropServices;
using Aniso.Formats.Messages;
using Aniso.Formats.Samples;

namespace Aniso.Formats;

/// <summary>
/// An open image file, read a few rows at a time. Get one from <see cref="ImageFile.Open"/>; use it from one thread at a time.
/// </summary>
/// <remarks>
/// Rows may be read in any order; storage order is the fastest. Damage that lies past the header shows when its rows are read, as an
/// <see cref="ImageFormatException"/>.
/// </remarks>
public sealed class ImageReader : ImageSource, IDisposable
{
    private readonly FormatReader reader;
    private byte[] stored = [];
    private bool closed;

    internal ImageReader(FormatReader reader, string path, string format, WarningList warnings) =>
        (this.reader, Path, Format, Warnings, WarningDetails) = (reader, path, format, warnings, warnings.Details);

    /// <inheritdoc/>
    public override ImageInfo Info => reader.Info;

    /// <inheritdoc/>
    public override long BufferBytes => reader.BufferBytes;

    /// <summary>The name of the file's format, for display: "NIfTI", "TIFF".</summary>
    public string Format { get; }

    /// <summary>What was odd about the file, or had to be assumed.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="Warnings"/>, for a front end to word in its own terms.</summary>
    public IReadOnlyList<UserMessage> WarningDetails { get; }

    /// <summary>The full path that was opened.</summary>
    internal string Path { get; }

    /// <inheritdoc/>
    public override void Read(Rows rows, Span<float> values) => Read(rows, values, SampleType.Float32);

    /// <inheritdoc/>
    public override void Read(Rows rows, Span<double> values) => Read(rows, values, SampleType.Float64);

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        closed = true;
        reader.Dispose();
    }

    /// <summary>The rows as they are stored; valid until the next read.</summary>
    internal ReadOnlySpan<byte> ReadStored(Rows rows)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        int length = checked(rows.Count * Info.Width * Info.Channels * Info.SampleType.Size());
        if (stored.Length < length)
            stored = new byte[length];
        reader.Read(rows, stored.AsSpan(0, length));
        return stored.AsSpan(0, length);
    }

    private void Read<T>(Rows rows, Span<T> values, SampleType typeOfT)
        where T : struct, IFloatingPointIeee754<T>
    {
        ObjectDisposedException.ThrowIf(closed, this);
        ImageInfo info = Info;
        if ((uint)rows.Time >= info.TimePoints || (uint)rows.Z >= info.Depth
            || rows.Y < 0 || rows.Count < 1 || rows.Count > info.Height - rows.Y)
            throw new ArgumentOutOfRangeException(nameof(rows), rows, "The rows are not inside the image.");
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, (long)rows.Count * info.Width * info.Channels, nameof(values));

        if (info.SampleType == typeOfT && info.Scale is null)
            reader.Read(rows, MemoryMarshal.AsBytes(values));
        else
            StoredSamples.Decode(ReadStored(rows), info.SampleType, info.Scale, values);
    }
}
