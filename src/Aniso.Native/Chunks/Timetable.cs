using Aniso.Native.Arrays;

namespace Aniso.Native.Chunks;

/// <summary>
/// The steps that a whole volume would take. The scheme lbr makes them as long as the strongest diffusion anywhere allows, so a calm chunk
/// would take longer ones by itself, and differ from its neighbour. They are found by filtering tiles, and cap each chunk's own.
/// </summary>
/// <param name="runs">For each diffusion of the volume's channels, in their order: the time of each tensor update and its step.</param>
internal sealed class Timetable(List<(double Time, double Step)>[] runs)
{
    /// <summary>The pixels to try. The second round is for a volume in which the first found no strong diffusion.</summary>
    private static readonly int[] Rounds = [400_000, 4_000_000];

    public static Timetable Parse(JsonNode json) => new(
        [.. json.AsArray().Select(run => run!.AsArray().Select(update => ((double)update![0]!, (double)update[1]!)).ToList())]);

    public static Timetable Measure(ChunkedImage image, DiffusionOptions options, int index, Extent volume, Request request)
    {
        // The step where some pixel diffuses fully along a line.
        double line = options.StepRatio * Math.Pow(image.Grid.FinestSpacing, 2) / 2;
        List<(double Time, double Step)>[] runs = [];
        foreach (int pixels in Rounds)
        {
            Extent[] tiles = LayTiles(volume, pixels / image.Info.Channels);
            runs = Merge(Try(image, index, tiles, request), options.StepsPerUpdate);
            if (tiles[0] == volume || (runs.Length > 0 && Array.TrueForAll(runs, run => run.Exists(update => update.Step < 2 * line))))
                return new Timetable(runs);
        }

        // Whoever filters a large image expects lines or flat areas somewhere in it, though the tiles have missed them.
        return new Timetable([.. runs.Select(run => run.ConvertAll(update => update with { Step = Math.Min(update.Step, line) }))]);
    }

    public JsonNode ToJson() => new JsonArray(
        [.. runs.Select(run => new JsonArray([.. run.Select(update => new JsonArray(update.Time, update.Step))]))]);

    /// <summary>The <see cref="Resources.Pace"/> for one chunk of the volume. Each run starts at the time 0.</summary>
    public Func<double, double, double> Follow()
    {
        int run = -1;
        return (time, step) => (run += time == 0 ? 1 : 0) < runs.Length
            ? Math.Min(step, runs[run].MinBy(update => Math.Abs(update.Time - time)).Step)
            : step;
    }

    private static Extent[] LayTiles(Extent volume, int pixels)
    {
        if (volume.Pixels <= pixels)
            return [volume];
        int[] size = volume.Z.Length == 1 ? [1, 1, 64, 64] : [1, 16, 32, 32];
        for (int sparseness = 1; ; sparseness++)
        {
            Interval[] Along(int axis)
            {
                int side = Math.Min(size[axis], volume[axis].Length), count = volume[axis].CountPieces(side * sparseness);
                return [.. Enumerable.Range(0, count).Select(i => volume[axis].Part(i, count))
                    .Select(cell => Math.Clamp(cell.Start + (cell.Length - side) / 2, volume[axis].Start, volume[axis].End - side))
                    .Select(start => new Interval(start, start + side))];
            }

            (Interval[] zs, Interval[] ys, Interval[] xs) = (Along(1), Along(2), Along(3));
            double count = (double)zs.Length * ys.Length * xs.Length;
            if (count == 1 || count * zs[0].Length * ys[0].Length * xs[0].Length <= pixels)
                return [.. from z in zs from y in ys from x in xs select new Extent(volume.Time, z, y, x)];
        }
    }

    /// <summary>The runs of every tile, each with its number.</summary>
    private static List<(int Number, List<(double Time, double Step)> Updates)> Try(
        ChunkedImage image, int index, Extent[] tiles, Request request)
    {
        Extent[] boxes = Array.ConvertAll(tiles, image.Turn);
        request.Image.Expect(boxes);
        request.Mask?.Expect(boxes);
        List<(int Number, List<(double, double)> Updates)> runs = [];
        foreach ((Extent tile, Extent box) in tiles.Zip(boxes))
        {
            int number = 0;
            double Note(double time, double step)
            {
                if (time == 0)
                    runs.Add((number++, []));
                runs[^1].Updates.Add((time, Math.Min(step, double.MaxValue)));
                return step;
            }

            ImageInfo info = image.Describe(tile);
            Image? mask = request.Mask is DistantSource marks ? new(new(info.Width, info.Height, info.Depth), marks.Cut(box)) : null;
            image.CreateFilter(index, tile, mask, Note, patches: false)
                .Run(new Image(info, ((DistantSource)request.Image).Cut(box)), null, request.Caller.CancellationToken);
        }

        return runs;
    }

    /// <summary>Walks through time by the shortest step that any tile has there.</summary>
    private static List<(double Time, double Step)>[] Merge(List<(int Number, List<(double Time, double Step)> Updates)> all, int steps) =>
    [
        .. all.GroupBy(run => run.Number, run => run.Updates).OrderBy(tiles => tiles.Key).Select(tiles =>
        {
            List<(double Time, double Step)> merged = [];
            double last = tiles.Max(tile => tile[^1].Time);
            for (double time = 0; merged.Count == 0 || merged[^1].Time < last; time += steps * merged[^1].Step)
                merged.Add((time, tiles.Min(tile => tile.FindLast(update => update.Time <= time).Step)));
            return merged;
        }),
    ];
}
