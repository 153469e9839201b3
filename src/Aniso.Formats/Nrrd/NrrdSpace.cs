using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nrrd;

/// <summary>The space that a NRRD's vectors are given in.</summary>
/// <param name="Name">Its name, without any time axis; null for one that only has a dimension.</param>
/// <param name="Dimension">The number of components of each vector.</param>
internal sealed record NrrdSpace(string? Name, int Dimension)
{
    private const string Lps = "left-posterior-superior", Ras = "right-anterior-superior", Las = "left-anterior-superior";

    public static NrrdSpace Anatomical => new(Lps, 3);

    /// <summary>The signs that turn this space's coordinates into LPS, and back.</summary>
    public Xyz Signs => new(Name == Ras ? -1 : 1, Name is Ras or Las ? -1 : 1, 1);

    public static NrrdSpace? Of(NrrdHeader header)
    {
        if (header["space"] is not { } text)
            return header["space dimension"] is null ? null : new(null, (int)Math.Clamp(header.Integer("space dimension"), 0, 16));
        string name = text.ToLowerInvariant().Replace(' ', '-').Replace('_', '-');
        bool timed = name.EndsWith("-time", StringComparison.Ordinal) || name is "rast" or "last" or "lpst";
        name = !timed ? name : name.Length == 4 ? name[..3] : name[..^5];
        return new(name switch
        {
            Lps or "lps" => Lps,
            Ras or "ras" => Ras,
            Las or "las" => Las,
            "scanner-xyz" => name,
            "3d-right-handed" or "3d-left-handed" => "3D" + name[2..],
            "right-up" or "right-down" => null,
            _ => throw HeaderText.Wrong(header.Path, "space", text, $"a name such as {Lps}"),
        }, (name.StartsWith("right-", StringComparison.Ordinal) && name != Ras ? 2 : 3) + (timed ? 1 : 0));
    }

    /// <summary>The geometry of an image whose axes, fastest first, have these letters.</summary>
    public static Geometry ReadGeometry(NrrdHeader header, NrrdSpace? space, string letters, ImageInfo size, Action<string> warn)
    {
        int x = letters.IndexOf('x'), y = letters.IndexOf('y'), z = letters.IndexOf('z'), t = letters.IndexOf('t');
        string[]? directions = header.PerAxis("space directions");
        string[]? units = header.PerAxis("units"), spaceUnits = header.Items("space units");
        Xyz signs = space?.Signs ?? new Xyz(1, 1, 1);
        Xyz? origin = header["space origin"] is { } text && Vector("space origin", text) is { } o ? Placement.ToXyz(o).Times(signs) : null;
        Geometry geometry;
        if (directions is not null)
        {
            geometry = Placement.FromSteps(size, Step(x), Step(y), Step(z), origin, warn);
        }
        else
        {
            if (!double.IsNaN(header.Number("axis mins", x)))
                origin ??= new Xyz(Start(x), Start(y), Start(z));
            AxisDirections? axes = signs.Y > 0 ? null : new AxisDirections(new(signs.X, 0, 0), new(0, -1, 0), new(0, 0, 1));
            geometry = Placement.Build(size, new Xyz(Spacing(x), Spacing(y), Spacing(z)), axes, origin, warn);
        }

        string? unit = Units.Normalise(spaceUnits is [string first, ..] ? first : x < 0 ? null : units?[x]);
        foreach (int axis in (ReadOnlySpan<int>)[y, z])
        {
            if (axis >= 0 && spaceUnits is null && Units.Normalise(units?[axis]) is { } other && other != unit)
                warn($"The axes have different units, which are not converted. {Mention.Spacing()} sets the spacing in one unit.");
        }

        double[]? tick = t < 0 || directions is null ? null : Vector("space directions", directions[t]);
        double[]? corner = tick is null || header["space origin"] is not { } place ? null : Vector("space origin", place);
        return geometry with
        {
            Unit = unit,
            TimeOrigin = Placement.TimeOrigin(size, corner is [_, _, _, double time] ? time : header.Number("axis mins", t)),
            TimeStep = Placement.TimeStep(size, tick is [_, _, .., double last] ? last : Spacing(t)),
            TimeUnit = t < 0 ? null : Units.Normalise(tick is not null && spaceUnits is [_, _, .., string word] ? word : units?[t]),
        };

        double[]? Vector(string field, string item) => header.Vector(field, item) is not { } vector ? null
            : space is null || vector.Length == space.Dimension ? vector
            : throw HeaderText.Wrong(header.Path, field, item, $"a vector of {space.Dimension} numbers with decimal points");

        Xyz Step(int axis) => axis < 0 ? default : Placement.ToXyz(Vector("space directions", directions[axis])).Times(signs);

        bool IsNode(int axis) => axis >= 0 && (header.PerAxis("centers")?[axis]).Is("node");

        double Spacing(int axis) => axis < 0 ? double.NaN
            : header.Number("spacings", axis) is var h && !double.IsNaN(h) ? h
            : (header.Number("axis maxs", axis) - header.Number("axis mins", axis))
                / (header.Number("sizes", axis) - (IsNode(axis) ? 1 : 0));

        // The minimum of a cell-centred axis is the outer edge of its first pixel.
        double Start(int axis) => header.Number("axis mins", axis) is var min && double.IsNaN(min) ? 0
            : min + (IsNode(axis) ? 0 : double.IsFinite(Spacing(axis)) ? Spacing(axis) / 2 : 0.5);
    }
}
