using System.Text.Json;
using System.Text.Json.Serialization;
using Aniso.Formats.Space;
using Aniso.Native.Operations;

namespace Aniso.Native;

/// <summary>
/// An <see cref="ImageInfo"/> without its size, as JSON. The engine keeps nothing between jobs, so that an image can be pickled or cross
/// a fork; the caller carries this from reading through filtering to writing.
/// </summary>
internal sealed record Header
{
    public double[]? Spacing { get; init; }

    public bool LacksSliceSpacing { get; init; }

    public double[]? Origin { get; init; }

    public double[][]? Directions { get; init; }

    public string? Unit { get; init; }

    public double? TimeStep { get; init; }

    public double? TimeOrigin { get; init; }

    public string? TimeUnit { get; init; }

    /// <summary>The number of channels for which their kind and alpha hold.</summary>
    public int Channels { get; init; }

    public ChannelKind ChannelKind { get; init; }

    public bool HasAlpha { get; init; }

    public bool IsPremultiplied { get; init; }

    public ChannelLabel[]? ChannelLabels { get; init; }

    public byte[]? IccProfile { get; init; }

    public DiffusionGradient[]? Gradients { get; init; }

    /// <summary>With <see cref="Scale"/>, how a file stores values that are floats in memory.</summary>
    public SampleType? StoredType { get; init; }

    public ValueScale? Scale { get; init; }

    public string? ValueUnit { get; init; }

    public PaddingRange? Padding { get; init; }

    public bool IsLabelMap { get; init; }

    /// <summary>The file that holds the header fields which only its own format knows.</summary>
    public SourceFile? Source { get; init; }

    public static Header Parse(JsonElement json) => json.Deserialize(HeaderJson.Default.Header) ?? new();

    public static Header Of(ImageInfo info)
    {
        static double[]? List(Xyz? vector) => vector is var (x, y, z) ? [x, y, z] : null;
        Geometry geometry = info.Geometry;
        return new Header
        {
            Spacing = List(geometry.Spacing),
            LacksSliceSpacing = geometry.LacksSliceSpacing,
            Origin = List(geometry.Origin),
            Directions = geometry.Directions is var (x, y, z) ? [List(x)!, List(y)!, List(z)!] : null,
            Unit = geometry.Unit,
            TimeStep = geometry.TimeStep,
            TimeOrigin = geometry.TimeOrigin,
            TimeUnit = geometry.TimeUnit,
            Channels = info.Channels,
            ChannelKind = info.ChannelKind,
            HasAlpha = info.HasAlpha,
            IsPremultiplied = info.IsPremultiplied,
            ChannelLabels = info.ChannelLabels?.ToArray(),
            IccProfile = info.IccProfile.IsEmpty ? null : info.IccProfile.ToArray(),
            Gradients = info.Gradients?.ToArray(),
            StoredType = info.Scale is null ? null : info.SampleType,
            Scale = info.Scale,
            ValueUnit = info.ValueUnit,
            Padding = info.Padding,
            IsLabelMap = info.IsLabelMap,
        };
    }

    public JsonNode ToJson() => JsonSerializer.SerializeToNode(this, HeaderJson.Default.Header)!;

    /// <summary>Adds this header to the size and type of an array.</summary>
    public ImageInfo Describe(ImageInfo array)
    {
        bool isScaled = Scale is not null && !array.SampleType.IsInteger(), sameChannels = Channels == array.Channels;
        return array with
        {
            Geometry = LacksSliceSpacing && array.Depth > 1 ? GetGeometry().WithoutSliceSpacing() : GetGeometry(),
            ChannelKind = sameChannels ? ChannelKind : AxisOrder.GuessKind(array),
            HasAlpha = sameChannels && HasAlpha,
            IsPremultiplied = IsPremultiplied,
            ChannelLabels = ChannelLabels,
            IccProfile = IccProfile,
            Gradients = Gradients,
            SampleType = isScaled ? StoredType ?? array.SampleType : array.SampleType,
            Scale = isScaled ? Scale : null,
            ValueUnit = ValueUnit,
            Padding = Padding,
            IsLabelMap = IsLabelMap,
        };
    }

    private static Xyz ToXyz(double[]? numbers, string name) =>
        numbers is [var x, var y, var z] && Array.TrueForAll(numbers, double.IsFinite)
            ? new Xyz(x, y, z)
            : throw new OptionException(name, "needs finite numbers for x, y and z");

    private Geometry GetGeometry() => new()
    {
        Spacing = Spacing is null ? null : ToXyz(Spacing, nameof(Spacing)),
        Origin = Origin is null ? null : ToXyz(Origin, nameof(Origin)),
        Directions = Directions?.Select(axis => ToXyz(axis, nameof(Directions))).ToArray() switch
        {
            null => null,
            [var x, var y] => new AxisDirections(x, y, Vectors.Cross(x, y)),
            [var x, var y, var z] => new AxisDirections(x, y, z),
            _ => throw new OptionException(nameof(Directions), "needs a vector for each of x, y and z"),
        },
        Unit = Unit,
        TimeStep = TimeStep,
        TimeOrigin = TimeOrigin,
        TimeUnit = TimeUnit,
    };
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals, UseStringEnumConverter = true)]
[JsonSerializable(typeof(Header))]
internal sealed partial class HeaderJson : JsonSerializerContext;
