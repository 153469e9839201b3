using System.Collections.Concurrent;
using Aniso.Filters;
using Aniso.Previewing;

namespace Aniso;

/// <summary>
/// Shows what <see cref="Diffusion"/> would make of a region of an image, at the cost of that region and a halo. The result is close
/// to the whole run's but not equal to it, since that sizes its steps by the whole image. It may be used from several threads at once.
/// </summary>
public sealed class DiffusionPreview
{
    private const int MostRemembered = 256;

    private readonly Image image;
    private readonly ConcurrentDictionary<(int Time, double Sigma, double Rho, bool Itk5, Guide Guide), List<Region>> peaks = [];

    /// <summary>Prepares previews of an image, which must not change afterwards.</summary>
    /// <param name="image">The whole image.</param>
    public DiffusionPreview(Image image) => this.image = image ?? throw new ArgumentNullException(nameof(image));

    /// <summary>Filters a region. In a volume that happens in 3D, however thin the region.</summary>
    /// <param name="region">The pixels to show.</param>
    /// <param name="options">The parameters of the whole run, without a mask, slices or frames.</param>
    /// <param name="time">The time point.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public Image Filter(Region region, DiffusionOptions options, int time = 0, CancellationToken cancellationToken = default)
    {
        Admit(region, options);
        Check.Applies(options.Frames.Count > 0, false, nameof(options.Frames), "to a preview");
        double pixel = options.Adimensionize ? 1 : image.Info.FinestSpacing;

        // Diffusion spreads a pixel by √(2t) at most, and the tensors see a few σ + ρ further.
        double halo = 1 + (2.5 * Math.Sqrt(2 * options.Time) + 3 * (options.Sigma + options.Rho)) / pixel;
        Region wide = region.Widen(halo, image.Info);
        bool isPart = (long)wide.Width * wide.Height * wide.Depth < (long)image.Info.Width * image.Info.Height * image.Info.Depth;
        var filter = new DiffusionFilter(options, options.Adimensionize && isPart ? WatchPeaks(options, time, halo, cancellationToken) : null);
        return Trim(filter.Run(image.Crop(wide, time), null, cancellationToken).Image, wide, region);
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

    private static Image Trim(Image result, Region wide, Region region) =>
        result.Crop(region with { X = region.X - wide.X, Y = region.Y - wide.Y, Z = region.Z - wide.Z });

    /// <summary>Interpolates between the updates of a run.</summary>
    private static double TraceAt(List<(double Time, double Trace)> history, double time)
    {
        int after = history.FindIndex(update => update.Time > time);
        if (after <= 0)
            return history.Count > 0 ? history[^1].Trace : 0;
        ((double start, double first), (double end, double second)) = (history[after - 1], history[after]);
        return double.Lerp(first, second, (time - start) / (end - start));
    }

    private void Admit(Region region, RunOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        region.CheckInside(image.Info);
        Check.Applies(options.Mask is not null, false, nameof(options.Mask), "to a preview; make those pixels NaN");
        Check.Applies(options.Slices, false, nameof(options.Slices), "to a preview");
    }

    /// <summary>
    /// Learns how the whole image's largest trace changes with time, by filtering small patches around its strongest edges. They run a
    /// little longer than the preview, so that every one of its updates falls between two of theirs.
    /// </summary>
    private Func<double, double, double> WatchPeaks(DiffusionOptions options, int time, double halo, CancellationToken cancellationToken)
    {
        if (peaks.Count > MostRemembered)
            peaks.Clear();
        List<Region> places = peaks.GetOrAdd((time, options.Sigma, options.Rho, options.Itk5Smoothing, options.Guide), _ =>
        {
            ImageInfo info = image.Info;
            Image whole = info.TimePoints == 1 ? image : image.Crop(new Region(0, 0, 0, info.Width, info.Height, info.Depth), time);
            var finder = new TracePeaks(options);
            finder.Run(whole, ImageSink.Discard(whole.Info), null, cancellationToken);
            return finder.Found;
        });

        List<List<(double, double)>> histories = [];
        double Largest(double at, double own) => histories.Aggregate(own, (largest, history) => Math.Max(largest, TraceAt(history, at)));
        foreach (Region place in places)
        {
            // An edge is a barrier, so less of a halo is enough here.
            List<(double, double)> history = [];
            Image patch = image.Crop(place.Widen(0.75 * halo, image.Info), time);
            var filter = new DiffusionFilter(options with { Time = options.Time + 1 }, (at, own) =>
            {
                history.Add((at, own));
                return Largest(at, own);
            });
            filter.Run(patch, ImageSink.Discard(patch.Info), null, cancellationToken);
            histories.Add(history);
        }

        return Largest;
    }
}
