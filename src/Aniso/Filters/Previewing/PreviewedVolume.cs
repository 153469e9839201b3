namespace Aniso.Filters;

/// <summary>Which of the parts that a run filters on their own is meant, and which of its pixels have data.</summary>
/// <param name="Time">The time point; null for a slice with all its time points.</param>
/// <param name="Slice">The slice; null for a whole time point.</param>
/// <param name="Mask">The mask, fitted to the image.</param>
/// <param name="NoData">The value that stands for no data.</param>
internal sealed record VolumeChoice(int? Time, int? Slice, ImageSource? Mask, double? NoData);

/// <summary>
/// A part of an image that a run filters on its own, as an image of one time point. Its pixels without data are NaN, so that crops of it
/// need no mask.
/// </summary>
internal sealed class PreviewedVolume : ImageSource
{
    private readonly ImageSource image;
    private readonly Lock reading;
    private readonly Volume rules;

    // Moving a slider keeps the region, which then need not be read again.
    private volatile Kept? last;

    /// <param name="image">The whole image.</param>
    /// <param name="choice">The part.</param>
    /// <param name="reading">Is held while the image or the mask is read.</param>
    public PreviewedVolume(ImageSource image, VolumeChoice choice, Lock reading)
    {
        (this.image, Choice, this.reading) = (image, choice, reading);
        rules = Volume.Split(image, choice.Mask, choice.NoData, slices: false, flatten: false)[0];
        ImageInfo info = image.Info;
        Xyz h = info.Geometry.Spacing ?? new Xyz(1, 1, 1);
        (int depth, double step, Index, Count) = choice switch
        {
            { Time: int time, Slice: int z } => (1, h.Z, time * info.Depth + z, info.TimePoints * info.Depth),
            { Slice: int z } => (info.TimePoints, Math.Min(h.X, h.Y), z, info.Depth),
            _ => (info.Depth, h.Z, choice.Time!.Value, info.TimePoints),
        };
        Info = info with { Depth = depth, TimePoints = 1, Geometry = new Geometry { Spacing = h with { Z = step } }, Metadata = null };
        Trace = new WholeImageTrace(this);
    }

    public override ImageInfo Info { get; }

    public VolumeChoice Choice { get; }

    /// <summary>Its number among the image's volumes, as a noise model counts them.</summary>
    public int Index { get; }

    public int Count { get; }

    public WholeImageTrace Trace { get; }

    public override long BufferBytes => image.BufferBytes + (Choice.Mask?.BufferBytes ?? 0);

    public override void Read(Rows rows, Span<float> values)
    {
        rows = rows with { Time = Choice.Time ?? rows.Z, Z = Choice.Slice ?? rows.Z };
        int channels = Info.Channels, marks = Choice.Mask?.Info.Channels ?? 0, pixels = rows.Count * Info.Width;
        float[] mask = new float[pixels * marks];
        lock (reading)
            rules.Read(rows, values, mask);
        if (rules.ExcludesPixels)
            MarkHoles(values, channels, mask, marks);
    }

    /// <summary>A region, which the caller must not change.</summary>
    public Image Crop(Region region, CancellationToken cancellationToken)
    {
        if (last is { } kept && kept.Region.Contains(region))
            return kept.Region == region ? kept.Pixels : kept.Pixels.Crop(region.Within(kept.Region));
        last = null;
        Image pixels = Image.From(new CroppedSource(this, region), cancellationToken);
        last = new Kept(region, pixels);
        return pixels;
    }

    [MethodImpl(Jit.Hot)]
    private void MarkHoles(Span<float> values, int channels, ReadOnlySpan<float> mask, int marks)
    {
        for (int i = 0; i < values.Length / channels; i++)
        {
            if (!rules.HasData(values.Slice(i * channels, channels), mask.Slice(i * marks, marks)))
                values[i * channels] = float.NaN;
        }
    }

    private sealed record Kept(Region Region, Image Pixels);
}
