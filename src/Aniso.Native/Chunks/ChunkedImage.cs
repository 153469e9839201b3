using Aniso.Engine;
using Aniso.Filters;

namespace Aniso.Native.Chunks;

/// <summary>
/// An image that is filtered a chunk at a time, as the volumes that a run over all of it would see. Extents here are in those terms, so
/// time and depth are swapped where the run smooths along time.
/// </summary>
internal sealed class ChunkedImage
{
    private readonly DiffusionOptions options;

    /// <param name="info">The whole image.</param>
    /// <param name="options">The run.</param>
    public ChunkedImage(ImageInfo info, DiffusionOptions options)
    {
        var empty = new EmptySource(info);
        using TimeAsDepth? swapped = options.AlongTime ? new TimeAsDepth(empty, options with { Mask = null }, default) : null;
        (this.options, Info) = (options, (swapped?.Source ?? empty).Info);
        Grid = Volume.Split(new EmptySource(Info with { TimePoints = 1 }), null, null, options.Slices, flatten: true)[0].Grid;
    }

    public ImageInfo Info { get; }

    /// <summary>How the engine lays out one volume.</summary>
    public Grid Grid { get; }

    public int VolumeCount => Info.TimePoints * SlicesApart;

    private int SlicesApart => options.Slices ? Info.Depth : 1;

    /// <summary>From the caller's axes to these, or back.</summary>
    public Extent Turn(Extent extent) => options.AlongTime ? extent.SwapTimeAndDepth() : extent;

    /// <summary>Whether pixels affect their neighbours along an axis.</summary>
    public bool IsCoupled(int axis) => axis > (options.Slices ? 1 : 0);

    /// <summary>The part of each volume that lies in an extent, and the volume's number.</summary>
    public IEnumerable<(int Index, Extent Part)> Split(Extent extent) =>
        from time in Enumerable.Range(extent.Time.Start, extent.Time.Length)
        from z in options.Slices ? Enumerable.Range(extent.Z.Start, extent.Z.Length) : [0]
        select (time * SlicesApart + z, extent with { Time = new(time, time + 1), Z = options.Slices ? new(z, z + 1) : extent.Z });

    /// <summary>A part of one volume, as an image of its own.</summary>
    public ImageInfo Describe(Extent part) => new(part.X.Length, part.Y.Length, part.Z.Length, Info.Channels)
    {
        ChannelKind = Info.ChannelKind,
        HasAlpha = Info.HasAlpha,
        Padding = Info.Padding,
        SampleType = Info.SampleType,
        Scale = Info.Scale,
        Geometry = new Geometry { Spacing = Info.Geometry.Spacing },
    };

    /// <summary>The filter for a part of a volume. It keeps the whole volume's noise map and lattice of patches.</summary>
    /// <param name="index">The volume.</param>
    /// <param name="part">The part.</param>
    /// <param name="mask">Its mask.</param>
    /// <param name="pace">See <see cref="Resources.Pace"/>.</param>
    /// <param name="patches">Whether the run's patch stage is wanted.</param>
    public Filter CreateFilter(int index, Extent part, ImageSource? mask, Func<double, double, double>? pace, bool patches = true)
    {
        // The checks behind the warnings judge whole images, and would misjudge a part.
        DiffusionOptions own = options with
        {
            Mask = mask,
            Slices = false,
            AlongTime = false,
            Warning = null,
            Patches = patches ? options.Patches : 0,
            Resources = options.Resources with { Pace = pace },
        };
        var region = new Region(part.X.Start, part.Y.Start, options.Slices ? 0 : part.Z.Start, part.X.Length, part.Y.Length, part.Z.Length);
        Box whole = CropFilter.PlaceWhole(region, options.Slices ? Info with { Depth = 1 } : Info);
        return own.NoiseModel is null
            ? new DiffusionFilter(own)
            : new StagedFilter(own, new StagedFilter.Context(whole, index, VolumeCount));
    }

    private sealed class EmptySource(ImageInfo info) : ImageSource
    {
        public override ImageInfo Info => info;

        internal override bool ReadsInAnyOrder => true;

        public override void Read(Rows rows, Span<float> values) => values.Clear();
    }
}
