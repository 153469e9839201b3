using Aniso.Formats.Space;

namespace Aniso.Formats.Dicom;

/// <summary>Siemens' mosaics and United Imaging's grids hold the slices of a volume as the tiles of one picture, row by row.</summary>
internal static class Mosaic
{
    private const int MostTiles = 4096;

    /// <summary>Replaces a file's only frame by its tiles, if it has any, and returns the size of a slice.</summary>
    public static (int Width, int Height) Split(DataSet data, List<Frame> frames)
    {
        Frame whole = frames[0];
        (int width, int height) = whole.File.Size;
        bool isSiemens = data.Text(Tag.ImageType).Split('\\').Contains("MOSAIC", StringComparer.Ordinal);
        double? stated = !isSiemens ? data.Hint(Tag.UihSliceCount)
            : CsaHeader.Find(data, "NumberOfImagesInMosaic") is [>= 1 and double n, ..] ? n : data.Word(Tag.SiemensImagesInMosaic);
        if (!isSiemens && !(stated > 1))
            return (width, height);

        // Siemens' grid is square, and United Imaging's leaves out empty rows.
        int count = stated is >= 1 and <= MostTiles ? (int)stated : 0, across = (int)Math.Ceiling(Math.Sqrt(count));
        int down = isSiemens || count == 0 ? across : (count + across - 1) / across;
        if (count == 0 || width % across != 0 || height % down != 0)
        {
            whole.File.Note("These are mosaics, but the private field with their number of slices is missing or does not fit. Each is " +
                "read as one picture of tiled slices. Export them again with their private fields.");
            return (width, height);
        }

        (int Width, int Height) tile = (width / across, height / down);
        Xyz?[] positions = isSiemens ? PlaceSiemens(data, whole, tile, count) : PlaceUih(data, whole, count);
        frames.Clear();
        frames.AddRange(positions.Select((position, i) => whole.GetTile(i, (i % across * tile.Width, i / across * tile.Height), position)));
        return tile;
    }

    /// <summary>The stated position is that of a slice as large as the whole picture, with the same centre as the first real one.</summary>
    private static Xyz?[] PlaceSiemens(DataSet data, Frame whole, (int Width, int Height) tile, int count)
    {
        (Xyz x, Xyz y) = whole.Orientation ?? (new Xyz(1, 0, 0), new Xyz(0, 1, 0));
        (double dx, double dy) = whole.PixelSpacing ?? (1, 1);
        Xyz first = (whole.Position ?? default)
            .Plus(x.Times(dx * (whole.File.Size.Width - tile.Width) / 2)).Plus(y.Times(dy * (whole.File.Size.Height - tile.Height) / 2));

        // Unless image numbering is reversed, the tiles follow the normal whose largest part is positive.
        Xyz normal = whole.Normal;
        double[] stated = CsaHeader.Find(data, "SliceNormalVector");
        if (stated.Length != 3)
            whole.File.Note("The mosaics do not say which way their slices run. Siemens' usual order is assumed.");
        double sense = stated is [double i, double j, double k] ? normal.Dot(new Xyz(i, j, k)) : normal.ToArray().MaxBy(Math.Abs);
        return Stack(whole, first, sense < 0 ? normal.Times(-1) : normal, count);
    }

    private static Xyz?[] PlaceUih(DataSet data, Frame whole, int count)
    {
        Xyz?[] listed = [.. data.Items(Tag.UihSliceSequence)
            .Select(item => item.Numbers(Tag.ImagePositionPatient, 3) is { } p ? new Xyz(p[0], p[1], p[2]) : (Xyz?)null)];
        if (listed.Length == count && !listed.Contains(null))
            return listed;
        whole.File.Note("The positions of the tiled slices are not given. They are taken to ascend along their normal.");
        return Stack(whole, whole.Position ?? default, whole.Normal, count);
    }

    private static Xyz?[] Stack(Frame whole, Xyz first, Xyz direction, int count)
    {
        if (whole.SliceStep is null)
            whole.File.Note(StackGeometry.NoSliceStep);
        return [.. Enumerable.Range(0, count).Select(i => first.Plus(direction.Times(i * Math.Abs(whole.SliceStep ?? 1))))];
    }
}
