namespace Aniso;

/// <summary>
/// Shows what <see cref="Diffusion"/> would make of a region of an image, at the cost of that region and a halo. The result is close
/// to the whole run's but not equal to it, since that sizes its steps by the whole image. It may be used from several threads at once.
/// </summary>
public sealed class DiffusionPreview
{
    private readonly Image image;
    private readonly WholeImageTrace trace;

    /// <summary>Prepares previews of an image, which must not change afterwards.</summary>
    /// <param name="image">The whole image.</param>
    public DiffusionPreview(Image image)
    {
        ArgumentNullException.ThrowIfNull(image);
        (this.image, trace) = (image, new WholeImageTrace(image));
    }

    /// <summary>Filters a region. In a volume that happens in 3D, however thin the region.</summary>
    /// <param name="region">The pixels to show.</param>
    /// <param name="options">The parameters of the whole run, without a mask, slices or frames.</param>
    /// <param name="time">The time point.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public Image Filter(Region region, DiffusionOptions options, int time = 0, CancellationToken cancellationToken = default)
    {
        Admit(region, options);
        Check.Applies(options.Frames.Count > 0, false, nameof(options.Frames), "to a preview");
        Check.Applies(options.AlongTime, false, nameof(options.AlongTime), "to a preview");
        double pixel = options.Adimensionize ? 1 : image.Info.FinestSpacing;

        // Diffusion, σ and ρ each spread a pixel like a Gaussian, so their variances add. Around a slice of a volume the halo is nearly
        // all of the work; around a part of a picture it costs little, and can be wider.
        double spread = Math.Sqrt(2 * options.Time + options.Sigma * options.Sigma + options.Rho * options.Rho) / pixel;
        double halo = 1 + (image.Info.Depth > 1 ? 2 : 3) * spread;
        if (options.NoiseModel is not null)
            return FilterInStages(region, options, time, halo, cancellationToken);
        Region wide = region.Widen(halo, image.Info);
        bool isPart = (wide.Width, wide.Height, wide.Depth) != (image.Info.Width, image.Info.Height, image.Info.Depth);
        Func<double, double>? largest = options.Adimensionize && isPart ? trace.Follow(options, time, halo, cancellationToken) : null;
        var filter = new DiffusionFilter(options, largest is null ? null : (at, _) => largest(at));
        Image part = image.Crop(wide, time);

        // Swapping x and y changes no result, except under ITK 5's smoothing, which acts along x only.
        Image result = Transposition.Pays(part.Info) && !options.Itk5Smoothing
            ? Transposition.Apply(filter.Run(Transposition.Apply(part), null, cancellationToken).Image)
            : filter.Run(part, null, cancellationToken).Image;
        return Trim(result, wide, region);
    }

    /// <summary>The structure tensor of a region, or a map of it, as it is in the whole image.</summary>
    /// <param name="region">The pixels to show.</param>
    /// <param name="options">The parameters, without a mask, slices or unit trace.</param>
    /// <param name="time">The time point.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public Image Structure(Region region, StructureOptions options, int time = 0, CancellationToken cancellationToken = default)
    {
        Admit(region, options);
        Check.Applies(options.UnitTrace, false, nameof(options.UnitTrace), "to a preview");
        Region wide = region.Widen(2 + 3.5 * (options.Sigma + options.Rho) / image.Info.FinestSpacing, image.Info);
        return Trim(StructureTensor.Apply(image.Crop(wide, time), options, null, cancellationToken).Image, wide, region);
    }

    /// <summary>A region in the coordinates of one that contains it.</summary>
    internal static Region Within(Region outer, Region inner) =>
        inner with { X = inner.X - outer.X, Y = inner.Y - outer.Y, Z = inner.Z - outer.Z };

    private static Image Trim(Image result, Region wide, Region region) => wide == region ? result : result.Crop(Within(wide, region));

    /// <summary>The crop keeps the whole image's noise map and lattice of patches. Any trace scaling is the crop's own.</summary>
    private Image FilterInStages(Region region, DiffusionOptions options, int time, double halo, CancellationToken cancellationToken)
    {
        // Patches are gathered from further away, but those beyond this hardly show.
        ImageInfo info = image.Info;
        Region wide = region.Widen(Math.Max(halo, options.Patches == 0 ? 0 : info.Depth > 1 ? 8 : 32), info);
        var whole = new Box(new(-wide.X, info.Width - wide.X), new(-wide.Y, info.Height - wide.Y), new(-wide.Z, info.Depth - wide.Z));

        // A volume that is one pixel wide or high is filtered as a 2D image of its other axes.
        whole = info.Depth == 1 ? whole : info.Height == 1 ? new(whole.X, whole.Z, whole.Y) : info.Width == 1 ? new(whole.Y, whole.Z, whole.X) : whole;
        var filter = new StagedFilter(options, new StagedFilter.Context(whole, time, info.TimePoints));
        return Trim(filter.Run(image.Crop(wide, time), null, cancellationToken).Image, wide, region);
    }

    private void Admit(Region region, RunOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        region.CheckInside(image.Info);
        Check.Applies(options.Mask is not null, false, nameof(options.Mask), "to a preview; make those pixels NaN");
        Check.Applies(options.Resources.Group is not null, false, nameof(Resources.Group), "to a preview");
        Check.Applies(options.Slices, false, nameof(options.Slices), "to a preview");
    }
}
