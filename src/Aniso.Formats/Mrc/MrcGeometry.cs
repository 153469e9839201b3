using Aniso.Formats.Space;

namespace Aniso.Formats.Mrc;

/// <summary>Converts between a unit cell and a geometry. The order of the axes shows in the directions alone.</summary>
internal static class MrcGeometry
{
    public const string Unit = "angstrom";

    public static Geometry Read(MrcHeader header, ImageInfo size, Action<string> warn)
    {
        int[] axes = header.CellAxes ?? [0, 1, 2];
        Xyz[] edges = Edges(header);
        bool inverted = header.CellAxes is not null && header.HasInvertedRows;
        double[] spacing = Array.ConvertAll(axes, i => header.Real(MrcField.CellLengths, i) / header.Integer(MrcField.Grid, i));
        var directions = new AxisDirections(edges[axes[0]], edges[axes[1]].Times(inverted ? -1 : 1), edges[axes[2]]);

        // Cell lengths are floats, so the digits of a spacing beyond those of a float mean nothing.
        Xyz h = Placement.ToXyz(Array.ConvertAll(spacing, value => Placement.Widen((float)value)));
        Geometry geometry = Placement.Build(size, h, directions == AxisDirections.Identity ? null : directions, null, warn);

        // Microscopy programs state an origin; crystallography programs the index of the first sample.
        var origin = new Xyz(header.Real(MrcField.Origin, 0), header.Real(MrcField.Origin, 1), header.Real(MrcField.Origin, 2));
        if (origin == default || !double.IsFinite(origin.Length()))
        {
            origin = geometry.GetSteps().Select((step, i) => step.Times(inverted && i == 1 ? -1 : 1))
                .Select((step, i) => step.Times(header.Integer(MrcField.Start, i))).Aggregate(Vectors.Plus);
        }

        // The header's origin is that of the upright map, whose first row is the last one stored.
        if (inverted)
            origin = origin.Minus(ToLastRow(geometry, size));

        return geometry with { Origin = origin == default ? null : origin, Unit = geometry.Spacing is null ? null : Unit };
    }

    /// <summary>Whether the cell of the input's header gives the image's directions.</summary>
    public static bool HasDirectionsOf(this MrcMetadata? kept, ImageInfo info) =>
        kept is not null && info.Geometry.Directions == kept.Original.Geometry.Directions;

    /// <summary>Sets the cell and origin of a header that is new, or a copy of the one in <paramref name="kept"/>.</summary>
    public static void Write(MrcHeader header, ImageInfo info, MrcMetadata? kept)
    {
        Geometry geometry = Units.IsLength(info.Geometry.Unit) ? info.Geometry.ConvertedTo(Unit) : info.Geometry;
        if (kept is not null && geometry == kept.Original.Geometry && kept.HasGridOf(info) && header.CellAxes is not null)
            return;
        if (!kept.HasDirectionsOf(info) || header.CellAxes is null)
        {
            header.SetIntegers(MrcField.Axes, 1, 2, 3);
            header.SetReals(MrcField.CellAngles, 90, 90, 90);
        }

        int[] axes = header.CellAxes!, sizes = [info.Width, info.Height, info.Depth], grid = new int[3];
        double[] spacing = (geometry.Spacing ?? default).ToArray(), lengths = new double[3];
        for (int i = 0; i < 3; i++)
            (grid[axes[i]], lengths[axes[i]]) = (sizes[i], sizes[i] * spacing[i]);
        header.SetIntegers(MrcField.Start, 0, 0, 0);
        header.SetIntegers(MrcField.Grid, grid);
        header.SetReals(MrcField.CellLengths, lengths);
        Xyz origin = geometry.Origin ?? default;
        header.SetReals(MrcField.Origin, (header.HasInvertedRows ? origin.Plus(ToLastRow(geometry, info)) : origin).ToArray());
    }

    private static Xyz ToLastRow(Geometry geometry, ImageInfo size) => geometry.GetSteps()[1].Times(size.Height - 1);

    /// <summary>The directions of the cell's edges: the first along x, the second in the xy plane.</summary>
    private static Xyz[] Edges(MrcHeader header)
    {
        double alpha = Cosine(0), beta = Cosine(1), gamma = Cosine(2), sine = Math.Sqrt(1 - gamma * gamma);
        double y = (alpha - beta * gamma) / sine, z = Math.Sqrt(1 - beta * beta - y * y);
        return z > 0 ? [new(1, 0, 0), new(gamma, sine, 0), new(beta, y, z)] : AxisDirections.Identity.ToArray();

        // Programs that have no use for the angles leave them at 0.
        double Cosine(int i) => header.Real(MrcField.CellAngles, i) is > 0 and < 180 and double angle ? double.CosPi(angle / 180) : 0;
    }
}
