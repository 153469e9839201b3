namespace Aniso.Filters;

/// <summary>Runs a filter on a region of a volume and a halo, as if the rest of the volume were there.</summary>
internal static class CropFilter
{
    // Like patches are gathered from further away, but those beyond this many pixels hardly show.
    private const int PatchHalo2D = 32, PatchHalo3D = 8;

    // The crop, its result, and each of them once more with x and y swapped.
    private const int Copies = 4;

    public static Image Diffuse(PreviewedVolume volume, Region region, DiffusionOptions options, CancellationToken cancellationToken)
    {
        ImageInfo info = volume.Info;
        double halo = FindHalo(volume, options);
        Region wide = region.Widen(halo, info);
        options = LeaveRoom(options, wide, info) with { AlongTime = false };
        Image crop = volume.Crop(wide, cancellationToken);
        if (options.NoiseModel is not null)
        {
            // The crop keeps the whole volume's noise map and lattice of patches. Any trace scaling is the crop's own.
            var staged = new StagedFilter(options, new StagedFilter.Context(PlaceWhole(wide, info), volume.Index, volume.Count));
            return Trim(staged.Run(crop, null, cancellationToken).Image, wide, region);
        }

        bool isPart = (wide.Width, wide.Height, wide.Depth) != (info.Width, info.Height, info.Depth);
        Func<double, double>? largest = options.Adimensionize && isPart ? volume.Trace.Follow(options, halo, cancellationToken) : null;
        var filter = new DiffusionFilter(options, largest is null ? null : (at, _) => largest(at));

        // Swapping x and y changes the rounding only, except under ITK 5's smoothing, which acts along x.
        Image result = isPart && Transposition.Pays(crop.Info) && !options.Itk5Smoothing
            ? Transposition.Apply(filter.Run(Transposition.Apply(crop), null, cancellationToken).Image)
            : filter.Run(crop, null, cancellationToken).Image;
        return Trim(result, wide, region);
    }

    public static Image Analyse(PreviewedVolume volume, Region region, StructureOptions options, CancellationToken cancellationToken)
    {
        Region wide = region.Widen(2 + 3.5 * (options.Sigma + options.Rho) / volume.Info.FinestSpacing, volume.Info);
        options = LeaveRoom(options, wide, volume.Info);
        return Trim(StructureTensor.Apply(volume.Crop(wide, cancellationToken), options, null, cancellationToken).Image, wide, region);
    }

    /// <summary>In units of the finest spacing.</summary>
    private static double FindHalo(PreviewedVolume volume, DiffusionOptions options)
    {
        ImageInfo info = volume.Info;
        ChannelNoise[] channels = options.NoiseModel?.For(volume.Index, volume.Count, info.Channels - (info.HasAlpha ? 1 : 0), warn: null)
            ?? [new ChannelNoise(1)];

        // Diffusion, σ and ρ each spread a pixel like a Gaussian, so their variances add. Around a slice of a volume the halo is nearly
        // all of the work; around a part of a picture it costs little, and can be wider.
        double variance = channels.Select(noise => noise.Tuning).Max(
            tuning => 2 * tuning.Time * options.Time + Math.Pow(tuning.Sigma * options.Sigma, 2) + Math.Pow(tuning.Rho * options.Rho, 2));
        double halo = 1 + (info.Depth > 1 ? 2 : 3) * Math.Sqrt(variance) / (options.Adimensionize ? 1 : info.FinestSpacing);
        return Math.Max(halo, options.Patches == 0 ? 0 : info.Depth > 1 ? PatchHalo3D : PatchHalo2D);
    }

    /// <summary>The options for a crop, which has no mask and no parts, and takes its share of a memory limit.</summary>
    private static T LeaveRoom<T>(T options, Region crop, ImageInfo info) where T : RunOptions
    {
        long bytes = (long)crop.Width * crop.Height * crop.Depth * info.Channels * sizeof(float) * Copies;
        Resources resources = options.Resources;
        if (resources.MemoryLimit is long limit)
            resources = resources with { MemoryLimit = limit >= bytes ? limit - bytes : throw new MemoryLimitException(bytes, limit) };
        return options with { Mask = null, NoData = null, Slices = false, Resources = resources };
    }

    /// <summary>The whole volume, counted from a crop's first pixel. One that is a pixel wide or high is a 2D image.</summary>
    public static Box PlaceWhole(Region crop, ImageInfo info)
    {
        Interval x = new(-crop.X, info.Width - crop.X), y = new(-crop.Y, info.Height - crop.Y), z = new(-crop.Z, info.Depth - crop.Z);
        return info.Depth == 1 ? new(x, y, z) : info.Height == 1 ? new(x, z, y) : info.Width == 1 ? new(y, z, x) : new(x, y, z);
    }

    private static Image Trim(Image result, Region wide, Region region) => wide == region ? result : result.Crop(region.Within(wide));
}
