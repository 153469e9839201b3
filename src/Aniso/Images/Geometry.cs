namespace Aniso;

/// <summary>One number for each spatial axis.</summary>
/// <param name="X">Along the fastest axis, or the first coordinate.</param>
/// <param name="Y">Along the second axis.</param>
/// <param name="Z">Along the slowest axis.</param>
public readonly record struct Xyz(double X, double Y, double Z);

/// <summary>Where each image axis points in space, as unit vectors.</summary>
/// <param name="X">The direction in which the x index grows.</param>
/// <param name="Y">The direction in which the y index grows.</param>
/// <param name="Z">The direction in which the z index grows.</param>
public readonly record struct AxisDirections(Xyz X, Xyz Y, Xyz Z)
{
    /// <summary>Image axes along the coordinate axes.</summary>
    public static AxisDirections Identity => new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));
}

/// <summary>
/// Where an image lies in space: the centre of pixel (i, j, k) is at Origin + i·Spacing.X·Directions.X + j·Spacing.Y·Directions.Y +
/// k·Spacing.Z·Directions.Z. Anatomical coordinates are LPS, as in DICOM and ITK. Null means that the file does not say.
/// </summary>
public sealed record Geometry
{
    /// <summary>A geometry that states nothing. Filters then take the spacing to be 1.</summary>
    public static Geometry Unknown { get; } = new();

    /// <summary>The distance between pixel centres along each axis, in <see cref="Unit"/>. Z is 1 where a 2D image gives none.</summary>
    public Xyz? Spacing
    {
        get;
        init => (field, LacksSliceSpacing) = value is not { } h || (IsLength(h.X) && IsLength(h.Y) && IsLength(h.Z))
            ? (value, false)
            : throw new OptionException(nameof(Spacing), "must be positive and finite along every axis");
    }

    /// <summary>
    /// Whether the file gives the size of its pixels but no distance between its slices. The pixel size then stands in for that in
    /// <see cref="Spacing"/>, and is not written where a format can do without. Setting <see cref="Spacing"/> clears this.
    /// </summary>
    public bool LacksSliceSpacing { get; private init; }

    /// <summary>The position of the first pixel's centre, in <see cref="Unit"/>.</summary>
    public Xyz? Origin { get; init; }

    /// <summary>The directions of the image axes.</summary>
    public AxisDirections? Directions { get; init; }

    /// <summary>The unit of length: "m", "cm", "mm", "um", "nm", "angstrom", or the file's own word for another.</summary>
    public string? Unit { get; init; }

    /// <summary>The interval between time points, in <see cref="TimeUnit"/>.</summary>
    public double? TimeStep { get; init; }

    /// <summary>The time of the first time point, in <see cref="TimeUnit"/>.</summary>
    public double? TimeOrigin { get; init; }

    /// <summary>The unit of time: "s", "ms", "us", "min", "h", or the file's own word for another.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The same pixels with an unknown distance between slices: see <see cref="LacksSliceSpacing"/>.</summary>
    public Geometry WithoutSliceSpacing() =>
        Spacing is { } h ? this with { Spacing = h with { Z = Math.Max(h.X, h.Y) }, LacksSliceSpacing = true } : this;

    /// <summary>The geometry of a part of the image that starts at this pixel.</summary>
    internal Geometry MovedTo(int i, int j, int k)
    {
        static Xyz Move(Xyz point, Xyz direction, double length) =>
            new(point.X + length * direction.X, point.Y + length * direction.Y, point.Z + length * direction.Z);

        (Xyz h, AxisDirections axes) = (Spacing ?? new Xyz(1, 1, 1), Directions ?? AxisDirections.Identity);
        return Origin is { } origin
            ? this with { Origin = Move(Move(Move(origin, axes.X, i * h.X), axes.Y, j * h.Y), axes.Z, k * h.Z) }
            : this;
    }

    private static bool IsLength(double h) => h > 0 && double.IsFinite(h);
}
