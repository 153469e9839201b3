using System.Diagnostics.CodeAnalysis;

namespace Aniso;

/// <summary>An image in memory: single-precision values in the order time, z, y, x, channel, with the channel fastest.</summary>
public sealed partial class Image : ImageSource
{
    // One piece where .NET can address it, else a piece for each slice.
    private readonly Memory<float>[] pieces;

    /// <summary>Creates an image of zeros. It may hold more than 2³¹ samples, though one slice may not.</summary>
    /// <param name="info">The size and geometry.</param>
    /// <exception cref="AnisoException">The image does not fit in memory.</exception>
    public Image(ImageInfo info)
    {
        ArgumentNullException.ThrowIfNull(info);
        Info = info;
        double slice = (double)info.Width * info.Height * info.Channels, samples = slice * info.Depth * info.TimePoints;
        if (slice > Array.MaxLength || samples * sizeof(float) > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new AnisoException(FormattableString.Invariant(
                $"An image of {samples:0} samples does not fit in memory. Pass it as an ImageSource, which is read in slabs."));
        }

        pieces = new Memory<float>[samples <= Array.MaxLength ? 1 : info.Depth * info.TimePoints];
        for (int i = 0; i < pieces.Length; i++)
            pieces[i] = new float[info.SampleCount / pieces.Length];
    }

    /// <summary>Wraps the caller's own memory, without a copy.</summary>
    /// <param name="info">The size and geometry.</param>
    /// <param name="samples">Exactly <see cref="ImageInfo.SampleCount"/> values.</param>
    public Image(ImageInfo info, Memory<float> samples)
    {
        ArgumentNullException.ThrowIfNull(info);
        if (samples.Length != info.SampleCount)
            throw new ArgumentException(
                $"The image has {info.SampleCount} samples, but the memory holds {samples.Length}.", nameof(samples));
        Info = info;
        pieces = [samples];
    }

    private Image(ImageInfo info, Memory<float>[] pieces) => (Info, this.pieces) = (info, pieces);

    /// <inheritdoc/>
    public override ImageInfo Info { get; }

    internal override bool ReadsInAnyOrder => true;

    /// <summary>All samples.</summary>
    /// <exception cref="InvalidOperationException">There are 2³¹ or more; use <see cref="GetSlice"/>.</exception>
    public Memory<float> Samples => pieces.Length == 1
        ? pieces[0]
        : throw new InvalidOperationException("The image is too large for one piece of memory. Use GetSlice.");

    /// <summary>One sample.</summary>
    /// <param name="x">The column.</param>
    /// <param name="y">The row.</param>
    /// <param name="z">The slice.</param>
    /// <param name="channel">The channel.</param>
    /// <param name="time">The time point.</param>
    public ref float this[int x, int y, int z = 0, int channel = 0, int time = 0]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)x, (uint)Info.Width, nameof(x));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Info.Height, nameof(y));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)channel, (uint)Info.Channels, nameof(channel));
            return ref GetSlice(z, time)[(y * Info.Width + x) * Info.Channels + channel];
        }
    }

    /// <summary>Reads a whole source into memory.</summary>
    /// <param name="source">The image to read.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The other overloads take arrays and spans, which no source converts to.")]
    public static Image From(ImageSource source, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        var image = new Image(source.Info);
        foreach (Rows rows in source.Info.GetBatches())
        {
            cancellationToken.ThrowIfCancellationRequested();
            source.Read(rows, image.GetRows(rows));
        }

        return image;
    }

    /// <summary>The samples of one slice.</summary>
    /// <param name="z">The slice.</param>
    /// <param name="time">The time point.</param>
    public Span<float> GetSlice(int z, int time = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)z, (uint)Info.Depth, nameof(z));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)time, (uint)Info.TimePoints, nameof(time));
        int index = time * Info.Depth + z, length = Info.Width * Info.Height * Info.Channels;
        return pieces.Length == 1 ? pieces[0].Span.Slice(index * length, length) : pieces[index].Span;
    }

    /// <summary>The same samples, not copied, with another geometry, sample type or meaning of the channels.</summary>
    /// <param name="info">A description of an image of the same size.</param>
    public Image With(ImageInfo info)
    {
        ArgumentNullException.ThrowIfNull(info);
        return info.HasSizeOf(Info) ? new Image(info, pieces) : throw new ArgumentException("The size must stay the same.", nameof(info));
    }

    /// <summary>Copies a region of one time point. The copy's origin is that of the region.</summary>
    /// <param name="region">The pixels.</param>
    /// <param name="time">The time point.</param>
    /// <exception cref="OptionException">The region is empty or reaches outside the image.</exception>
    public Image Crop(Region region, int time = 0)
    {
        region.CheckInside(Info);
        var crop = new Image(Info.Crop(region, time));
        for (int z = 0; z < region.Depth; z++)
        {
            for (int y = 0; y < region.Height; y++)
            {
                Span<float> row = GetRows(new Rows(time, region.Z + z, region.Y + y, 1));
                row.Slice(region.X * Info.Channels, region.Width * Info.Channels).CopyTo(crop.GetRows(new Rows(0, z, y, 1)));
            }
        }

        return crop;
    }

    /// <summary>A sink that fills this image, so that a filter can write into the caller's own memory.</summary>
    public ImageSink AsSink() => new Sink(this);

    /// <inheritdoc/>
    public override void Read(Rows rows, Span<float> values) => GetRows(rows).CopyTo(values);

    private Span<float> GetRows(Rows rows)
    {
        int rowLength = Info.Width * Info.Channels;
        return GetSlice(rows.Z, rows.Time).Slice(rows.Y * rowLength, rows.Count * rowLength);
    }

    private sealed class Sink(Image image) : ImageSink
    {
        public override ImageInfo Info => image.Info;

        public override void Write(Rows rows, ReadOnlySpan<float> values) => values.CopyTo(image.GetRows(rows));
    }
}
