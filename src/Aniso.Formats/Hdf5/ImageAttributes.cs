using System.Text.RegularExpressions;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Space;

namespace Aniso.Formats.Hdf5;

/// <summary>
/// An image's description as attributes of its dataset. HDF5 has no standard for that, so the customs of Fiji, ilastik and volume EM are
/// followed for the axes and the voxel size, and the rest has names that begin with "aniso_".
/// </summary>
internal static partial class ImageAttributes
{
    private const string Axes = "axes", Tags = "axistags", Labels = "DIMENSION_LABELS", ElementSize = "element_size_um";
    private const string VoxelSize = "voxel_size", Unit = "unit", Own = "aniso_", SliceSpacing = Own + "slice_spacing";
    private const string Origin = Own + "origin_lps", Directions = Own + "directions_lps", TimeStep = Own + "time_step";
    private const string TimeOrigin = Own + "time_origin", TimeUnit = Own + "time_unit", ValueUnit = Own + "value_unit";
    private const string Kind = Own + "channel_kind", Alpha = Own + "alpha", Names = Own + "channel_names";
    private const string Colours = Own + "channel_colours", Gradients = Own + "gradients", Profile = Own + "icc_profile";
    private const string OwnUnit = Own + "length_unit", Straight = "straight", Premultiplied = "premultiplied";

    private static readonly string[] SpacingNames = [VoxelSize, "resolution", "spacing", "pixel_size"], UnitNames = [Unit, "units"];

    public static string ChooseAxes(string path, Attributes attributes, long[] shape, ReadOptions options, Action<string> warn)
    {
        string?[] stated =
        [
            attributes.Text(Axes),
            string.Concat(AxisKey().Matches(attributes.Text(Tags) ?? "").Select(match => match.Groups[1].Value)),
            string.Concat(attributes.Texts(Labels).Select(AxisOrder.LetterOf)),
        ];
        string? named = stated.Select(axes => axes?.ToLowerInvariant()).FirstOrDefault(axes => AxisOrder.NamesAll(axes, shape));
        string? wanted = AxisOrder.Wanted(options, shape);
        bool overrules = options.Axes is not null || wanted?.Replace('t', 'z') == named?.Replace('t', 'z');
        return AxisOrder.Choose(path, overrules ? wanted : named ?? wanted, shape, warn);
    }

    public static ImageInfo Read(Attributes attributes, string axes, ImageInfo info, Action<string> warn)
    {
        bool alpha = attributes.Text(Alpha) is Straight or Premultiplied && info.Channels > 1;
        double[] colours = attributes.Numbers(Colours), gradients = attributes.Numbers(Gradients);
        string[] known = [Axes, Tags, Labels, ElementSize, .. SpacingNames, .. UnitNames];
        return info with
        {
            Geometry = ReadGeometry(attributes, axes, info, warn),
            HasAlpha = alpha,
            IsPremultiplied = attributes.Text(Alpha) == Premultiplied,
            ChannelKind = (attributes.Text(Kind), info.Channels - (alpha ? 1 : 0)) switch
            {
                (null, _) => AxisOrder.GuessKind(info),
                (nameof(ChannelKind.Rgb), 3) => ChannelKind.Rgb,
                (nameof(ChannelKind.Vector), _) => ChannelKind.Vector,
                (nameof(ChannelKind.SymmetricTensor), 3 or 6) => ChannelKind.SymmetricTensor,
                _ => ChannelKind.Intensity,
            },
            ValueUnit = attributes.Text(ValueUnit),
            ChannelLabels = [.. attributes.Texts(Names).Zip(colours, (name, colour) =>
                new ChannelLabel(name == "" ? null : name, colour is >= 0 and <= 0xFFFFFF ? (int)colour : null))],
            Gradients = [.. gradients.Chunk(4).Select(g => new DiffusionGradient(g[0], Placement.ToXyz(g.AsSpan(1))))],
            IccProfile = Array.ConvertAll(attributes.Numbers(Profile), byte.CreateSaturating),
            Metadata = new Others([.. attributes.Names.Except(known).Where(name => !name.StartsWith(Own, StringComparison.Ordinal))]),
        };
    }

    /// <summary>The attributes of a new dataset. Each value is text, an array of texts, of doubles or of bytes.</summary>
    public static IEnumerable<(string Name, object Value)> List(ImageInfo info) =>
        ListAll(info).Where(item => item.Value is not null && Hdf5Header.Fits(item.Value)).Select(item => (item.Name, item.Value!));

    public static Kept GetKept(ImageInfo info) => ListAll(info).Where(item => item.Value is not null && !Hdf5Header.Fits(item.Value))
        .Aggregate(~Kept.OpenSliceSpacing, (kept, item) => kept & ~item.Part);

    private static (string Name, object? Value, Kept Part)[] ListAll(ImageInfo info)
    {
        Geometry geometry = info.Geometry;
        double[]? h = geometry.Spacing is (double x, double y, double z) ? [z, y, x] : null;
        return
        [
            (Axes, info.Axes, Kept.Nothing),
            (ElementSize, Units.Convert(1, geometry.Unit, "um") is { } um ? h?.Select(e => e * um).ToArray() : null, Kept.Spacing),
            (VoxelSize, h?[^info.Dimensions..], Kept.Spacing),
            (SliceSpacing, info.Depth == 1 ? h?[..1] : null, Kept.Spacing),
            (Units.IsLength(geometry.Unit) && h is not null ? Unit : OwnUnit, geometry.Unit, Kept.Unit),
            (Origin, geometry.Origin?.ToArray(), Kept.Origin),
            (Directions, geometry.Directions?.ToArray().SelectMany(axis => axis.ToArray()).ToArray(), Kept.Orientation),
            (TimeStep, geometry.TimeStep is { } step ? new[] { step } : null, Kept.TimeStep),
            (TimeOrigin, geometry.TimeOrigin is { } start ? new[] { start } : null, Kept.TimeOrigin),
            (TimeUnit, geometry.TimeUnit, Kept.TimeUnit),
            (ValueUnit, info.ValueUnit, Kept.ValueUnit),
            (Kind, info.Channels > 1 ? info.ChannelKind.ToString() : null, Kept.Nothing),
            (Alpha, !info.HasAlpha ? null : info.IsPremultiplied ? Premultiplied : Straight, Kept.Alpha),
            (Names, info.ChannelLabels?.Select(label => label.Name ?? "").ToArray(), Kept.ChannelLabels),
            (Colours, info.ChannelLabels?.Select(label => label.Colour ?? -1.0).ToArray(), Kept.ChannelLabels),
            (Gradients, info.Gradients?.SelectMany(g => g.Direction.ToArray().Prepend(g.BValue)).ToArray(), Kept.Gradients),
            (Profile, info.IccProfile.IsEmpty ? null : info.IccProfile.ToArray(), Kept.IccProfile),
        ];
    }

    private static Geometry ReadGeometry(Attributes attributes, string axes, ImageInfo info, Action<string> warn)
    {
        Xyz? spacing = SpacingNames.Select(name => ReadSpacing(attributes, name, axes, warn)).FirstOrDefault(h => h is not null);

        // These names also serve for the unit of the values.
        string? stated = UnitNames.SelectMany(attributes.Texts).Select(Units.Normalise).Distinct().ToArray() is [string only] ? only : null;
        string? unit = attributes.Text(OwnUnit) ?? (Units.IsLength(stated) && spacing is not null ? stated : null);

        // Other programs know only element_size_um, so it wins where one of them has changed it.
        if (ReadSpacing(attributes, ElementSize, axes, warn) is { } micrometres)
        {
            unit = Units.IsLength(unit) ? unit : "um";
            Xyz h = micrometres.Over(Units.Convert(1, unit, "um")!.Value);
            bool agrees = spacing?.ToArray().Zip(h.ToArray()).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-9 * pair.First) == true;
            spacing = agrees ? spacing : h;
        }

        AxisDirections? directions = attributes.Numbers(Directions) is { Length: 9 } d
            ? new(Placement.ToXyz(d), Placement.ToXyz(d.AsSpan(3)), Placement.ToXyz(d.AsSpan(6)))
            : null;
        Xyz? origin = attributes.Numbers(Origin) is { Length: 3 } point ? Placement.ToXyz(point) : null;
        return Placement.Build(info, spacing ?? default, directions, origin, warn) with
        {
            Unit = unit,
            TimeStep = attributes.Numbers(TimeStep) is [double step] ? Placement.TimeStep(info, step) : null,
            TimeOrigin = attributes.Numbers(TimeOrigin) is [double start] ? start : null,
            TimeUnit = attributes.Text(TimeUnit),
        };
    }

    /// <summary>The numbers follow the array's axes: the spatial ones, or all. element_size_um has a z even for a picture.</summary>
    private static Xyz? ReadSpacing(Attributes attributes, string name, string axes, Action<string> warn)
    {
        double[] h = attributes.Numbers(name);
        string spatial = string.Concat(axes.Where("zyx".Contains));
        string? letters = h.Length == spatial.Length ? spatial
            : (name, h.Length, spatial.Length) is (ElementSize, 3, 2) ? "zyx".Except(spatial).Single() + spatial
            : h.Length == axes.Length ? axes
            : null;
        if ((name, h.Length) is (VoxelSize, 1))
            (letters, h) = ("zyx", [h[0], h[0], h[0]]);
        if (letters is not null && h.Length > 0)
            return new Xyz(Along('x'), Along('y'), letters.Contains('z') ? Along('z') : attributes.Numbers(SliceSpacing).FirstOrDefault());
        if (attributes.Names.Contains(name))
            warn($"The attribute {name} does not give a length for each axis, and is ignored. {Mention.Spacing()} sets the spacing.");
        return null;

        double Along(char axis) => letters.Contains(axis) ? h[letters.IndexOf(axis)] : 0;
    }

    // ilastik's and VIGRA's axistags are JSON with an object for each axis.
    [GeneratedRegex("\"key\"\\s*:\\s*\"(\\w)\"")]
    private static partial Regex AxisKey();

    /// <summary>The attributes that mean nothing to Aniso.</summary>
    private sealed class Others(string[] names) : FormatMetadata, IHasExtras
    {
        private const int MostNamed = 3;

        public override string Format => Hdf5Format.FormatName;

        public IEnumerable<string> ListLost(bool sameFormat) => names.Take(MostNamed).Select(name => $"attribute {HeaderText.Quote(name)}")
            .Concat(names.Length > MostNamed ? [$"{names.Length - MostNamed} more"] : []);
    }
}
