namespace Aniso.Filters;

/// <summary>Reads boxes of a volume in one pass, since going back in a compressed file means decoding it again.</summary>
internal static class TileReader
{
    /// <summary>A tile for each box, or null where it holds nothing but background.</summary>
    public static Tile?[] Read(Volume volume, IReadOnlyList<Box> boxes, CancellationToken cancellationToken)
    {
        volume.Expect(boxes);
        var tiles = new Tile?[boxes.Count];
        Strip[] strips =
        [
            .. Enumerable.Range(0, boxes.Count).GroupBy(index => (boxes[index].Y, boxes[index].Z))
                .Select(group => new Strip(group.Key.Y, group.Key.Z, [.. group])).OrderBy(strip => strip.Rows.Start),
        ];
        int stored = volume.Source.Info.Channels, marks = volume.Mask?.Info.Channels ?? 0, width = volume.Grid.Width;
        float[] values = new float[volume.BatchPixels * stored], mask = new float[volume.BatchPixels * marks];
        for (int z = 0; z < Box.Of(volume.Grid).Z.End; z++)
        {
            Strip[] here = Array.FindAll(strips, strip => strip.Slices.Contains(z));
            foreach (Interval run in Merge(here))
            {
                int y = run.Start;
                foreach (Rows batch in volume.GetBatches(run, z))
                {
                    cancellationToken.ThrowIfCancellationRequested();
                    var rows = new Interval(y, y += volume.CountRows(batch));
                    volume.Read(batch, values.AsSpan(0, rows.Length * width * stored), mask.AsSpan(0, rows.Length * width * marks));
                    foreach (Strip strip in here.Where(strip => strip.Rows.Intersect(rows).Length > 0))
                    {
                        foreach (int index in strip.Boxes)
                        {
                            Tile tile = tiles[index] ??= new Tile(boxes[index], volume.Grid.Channels);
                            Cut(volume, values, mask, rows, z, tile);
                            if (z == strip.Slices.End - 1 && rows.End >= strip.Rows.End && tile.IsConstant)
                                tiles[index] = null;
                        }
                    }
                }
            }
        }

        return tiles;
    }

    /// <summary>The runs of rows that strips cover, given in the order of their first rows.</summary>
    private static List<Interval> Merge(Strip[] strips)
    {
        List<Interval> runs = [];
        foreach (Strip strip in strips)
        {
            if (runs.Count > 0 && strip.Rows.Start <= runs[^1].End)
                runs[^1] = runs[^1] with { End = Math.Max(runs[^1].End, strip.Rows.End) };
            else
                runs.Add(strip.Rows);
        }

        return runs;
    }

    [MethodImpl(Jit.Hot)]
    private static void Cut(Volume volume, float[] values, float[] mask, Interval rows, int z, Tile tile)
    {
        int stored = volume.Source.Info.Channels, marks = volume.Mask?.Info.Channels ?? 0, pixels = tile.Pixels;
        Box place = tile.Place;
        Interval shared = rows.Intersect(place.Y);
        for (int y = shared.Start; y < shared.End; y++)
        {
            int pixel = (y - rows.Start) * volume.Grid.Width + place.X.Start;
            for (int x = 0, at = ((z - place.Z.Start) * tile.Height + y - place.Y.Start) * tile.Width; x < tile.Width; x++, pixel++, at++)
            {
                bool hasData = volume.HasData(values.AsSpan(pixel * stored, stored), mask.AsSpan(pixel * marks, marks));
                for (int channel = 0; channel < tile.Channels; channel++)
                    tile.Values[channel * pixels + at] = hasData ? values[pixel * stored + channel] : float.NaN;
            }
        }
    }

    /// <summary>The boxes that share their rows and slices.</summary>
    private sealed record Strip(Interval Rows, Interval Slices, int[] Boxes);
}
