namespace Aniso;

/// <summary>
/// Shows what <see cref="Diffusion"/> would make of a region of an image, at the cost of that region and a halo. The result is close
/// to the whole run's but not equal to it, since that sizes its steps by the whole image. It may be used from several threads at once.
/// </summary>
public sealed class DiffusionPreview
{
    private readonly ImageSource image;
    private readonly Lock reading = new();
    private volatile FittedMask? lastMask;
    private volatile PreviewedVolume? lastVolume;

    /// <summary>Prepares previews of an image, which must not change afterwards.</summary>
    /// <param name="image">The whole image.</param>
    public DiffusionPreview(Image image)
        : this((ImageSource)(image ?? throw new ArgumentNullException(nameof(image))))
    {
    }

    /// <summary>
    /// Prepares previews of an image that need not fit in memory. Only the rows of a region and its halo are read, though
    /// <see cref="DiffusionOptions.Adimensionize"/> needs a pass over the time point for each σ and ρ.
    /// </summary>
    /// <param name="source">The whole image, which must stay open and unchanged.</param>
    public DiffusionPreview(ImageSource source) => image = source ?? throw new ArgumentNullException(nameof(source));

    /// <summary>Filters a region. In a volume that happens in 3D, however thin the region.</summary>
    /// <param name="region">The pixels to show.</param>
    /// <param name="options">The parameters of the whole run, without frames.</param>
    /// <param name="time">The time point.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public Image Filter(Region region, DiffusionOptions options, int time = 0, CancellationToken cancellationToken = default)
    {
        Admit(region, options, time);
        Check.Applies(options.Frames.Count > 0, false, nameof(options.Frames), "to a preview");
        Check.Applies(options.AlongTime, image.Info.TimePoints > 1, nameof(options.AlongTime), "to an image with one time point");
        Image result = Gather(region, options, time, options.AlongTime, image.Info,
            (volume, part) => CropFilter.Diffuse(volume, part, options, cancellationToken));
        RestoreHoles(result, region, time, cancellationToken);
        return result;
    }

    /// <summary>The structure tensor of a region, or a map of it, as it is in the whole image.</summary>
    /// <param name="region">The pixels to show.</param>
    /// <param name="options">The parameters, without unit trace.</param>
    /// <param name="time">The time point.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public Image Structure(Region region, StructureOptions options, int time = 0, CancellationToken cancellationToken = default)
    {
        Admit(region, options, time);
        Check.Applies(options.UnitTrace, false, nameof(options.UnitTrace), "to a preview");
        return Gather(region, options, time, alongTime: false, StructureTensor.Describe(image.Info, options),
            (volume, part) => CropFilter.Analyse(volume, part, options, cancellationToken));
    }

    /// <summary>An image of one channel that is 1 where a region has data, and 0 where a run leaves its pixels out.</summary>
    /// <param name="region">The pixels to show.</param>
    /// <param name="options">Gives the mask and the value for no data.</param>
    /// <param name="time">The time point.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public Image FindData(Region region, RunOptions options, int time = 0, CancellationToken cancellationToken = default)
    {
        Admit(region, options, time);
        Volume volume = Volume.Split(image, Fit(options), options.NoData, slices: false, flatten: false)[time];
        var result = new Image(new ImageInfo(region.Width, region.Height, region.Depth));
        ForEachRow(result, (y, z, row) =>
        {
            bool[] hasData = volume.FindData(new Rows(time, region.Z + z, region.Y + y, 1));
            for (int x = 0; x < row.Length; x++)
                row[x] = hasData[region.X + x] ? 1 : 0;
        }, cancellationToken);
        return result;
    }

    private void Admit(Region region, RunOptions options, int time)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        region.CheckInside(image.Info);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)time, (uint)image.Info.TimePoints, nameof(time));
        Check.Applies(options.Resources.Group is not null, false, nameof(Resources.Group), "to a preview");
    }

    /// <summary>Puts a region together from the volumes that it cuts through: one, or one for each slice.</summary>
    private Image Gather(
        Region region, RunOptions options, int time, bool alongTime, ImageInfo whole, Func<PreviewedVolume, Region, Image> filter)
    {
        var choice = new VolumeChoice(time, null, Fit(options), options.NoData);
        ImageInfo info = whole.Crop(region, time);
        if (!options.Slices && !alongTime)
            return filter(Open(choice), region).With(info);
        var result = new Image(info);
        for (int z = 0; z < region.Depth; z++)
        {
            PreviewedVolume volume = Open(choice with { Time = alongTime ? null : time, Slice = region.Z + z });
            filter(volume, region with { Z = alongTime ? time : 0, Depth = 1 }).GetSlice(0).CopyTo(result.GetSlice(z));
        }

        return result;
    }

    private PreviewedVolume Open(VolumeChoice choice) =>
        lastVolume is { } known && known.Choice == choice ? known : lastVolume = new PreviewedVolume(image, choice, reading);

    /// <summary>A fitted mask may have to read all of its file, so it is kept, and no one preview's token stops it.</summary>
    private ImageSource? Fit(RunOptions options)
    {
        if (options.Mask is not { } given)
            return null;
        if (lastMask is { } known && known.Given == given)
            return known.Fitted;
        ImageSource fitted =
            MaskFit.Fit(given, image.Info, text => options.Warning?.Invoke(new UserMessage(text)), CancellationToken.None)!;
        lastMask = new FittedMask(given, fitted);
        return fitted;
    }

    /// <summary>Pixels without data went through the filter with NaN in their first channel, and get their value back.</summary>
    private void RestoreHoles(Image result, Region region, int time, CancellationToken cancellationToken)
    {
        int channels = image.Info.Channels;
        float[] given = new float[image.Info.Width * channels];
        ForEachRow(result, (y, z, row) =>
        {
            if (!SampleConversion.HasNaN(row))
                return;
            image.Read(new Rows(time, region.Z + z, region.Y + y, 1), given);
            for (int at = 0; at < row.Length; at += channels)
                row[at] = float.IsNaN(row[at]) ? given[region.X * channels + at] : row[at];
        }, cancellationToken);
    }

    private void ForEachRow(Image result, Action<int, int, Span<float>> read, CancellationToken cancellationToken)
    {
        int length = result.Info.Width * result.Info.Channels;
        for (int z = 0; z < result.Info.Depth; z++)
        {
            for (int y = 0; y < result.Info.Height; y++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                lock (reading)
                    read(y, z, result.GetSlice(z).Slice(y * length, length));
            }
        }
    }

    private sealed record FittedMask(ImageSource Given, ImageSource Fitted);
}
