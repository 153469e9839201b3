using System.Globalization;

namespace Aniso.Engine;

/// <summary>Reads a volume into planes: alpha is left out, and pixels without data become NaN in every channel.</summary>
internal static class Import
{
    /// <summary>The largest value allowed. Differences and sums of greater ones could overflow.</summary>
    private const float Greatest = 1e36f;

    public static long GetWorkerBytes(Volume volume) => PerWorker<Buffers>.Measure(arena => new Buffers(volume, arena));

    public static ValueRange Load<V>(Job job, Volume volume, PlaneStore store, Interval owned) where V : struct, ILanes<V>
    {
        using PerWorker<Buffers> workers = job.PerWorker(arena => new Buffers(volume, arena));
        Lock turn = new(), tally = new();
        (float min, float max, long holes) = (float.MaxValue, float.MinValue, 0);
        store.Sweep(owned, 0, PlaneAccess.WriteCurrent, slab =>
        {
            List<Rows> batches = volume.GetBatches(slab.Range);
            int next = 0;
            job.Workers.For(batches.Count, (worker, _) =>
            {
                // Workers take turns to read, because a compressed file must be read in order. They copy into the planes in parallel, which
                // also shares out the cost of the system supplying fresh pages.
                Buffers buffers = workers[worker];
                Rows batch;
                lock (turn)
                {
                    batch = batches[next++];
                    buffers.Read(batch);
                }

                (float low, float high, int found) = buffers.Distribute<V>(batch, slab.Current);
                lock (tally)
                    (min, max, holes) = (Math.Min(min, low), Math.Max(max, high), holes + found);
            });
        });

        var range = new ValueRange(-job.Max(-min), job.Max(max), (long)job.Sum(holes));
        if (range.Min >= -Greatest && range.Max <= Greatest)
            return range;

        // The value is given with all its digits, since it has to be typed exactly.
        string extreme = ((float)(range.Min < -Greatest ? range.Min : range.Max)).ToString(CultureInfo.InvariantCulture);
        throw new AnisoException("The image has values beyond ±1e36. If they stand for missing data, mask them, make them NaN or use " +
            $"{UserMessage.Mention("NoData", extreme)}.");
    }

    private sealed class Buffers(Volume volume, Arena arena)
    {
        private readonly Ptr values = arena.Take((long)volume.BatchPixels * volume.Source.Info.Channels);
        private readonly Ptr mask = arena.Take((long)volume.BatchPixels * (volume.Mask?.Info.Channels ?? 0));

        public void Read(Rows batch)
        {
            int pixels = batch.Count * volume.SourceWidth;
            volume.Read(batch, values.Span(pixels * volume.Source.Info.Channels), mask.Span(pixels * (volume.Mask?.Info.Channels ?? 0)));
        }

        [MethodImpl(Jit.Hot)]
        public (float Min, float Max, int Holes) Distribute<V>(Rows batch, Planes planes) where V : struct, ILanes<V>
        {
            Grid grid = volume.Grid;
            int width = grid.Width, stored = volume.Source.Info.Channels;
            (float min, float max, int holes) = (float.MaxValue, float.MinValue, 0);
            for (int index = 0, count = volume.CountRows(batch); index < count; index++)
            {
                var row = new Components(volume.Locate(planes, batch, index), grid.ChannelStride);
                (float low, float high, bool finite) = (min, max, true);
                for (int channel = 0; channel < grid.Channels; channel++)
                {
                    Interleaving.Copy(values + (index * width * stored + channel), stored, row[channel], 1, width);
                    (row[channel] + width).Span(grid.RowStride - width).Clear();
                    finite &= RowOps<V>.WidenRange(row[channel], width, ref low, ref high);
                }

                if ((!finite || volume.ExcludesPixels) && MarkHoles(row, index) is int found and > 0)
                {
                    (low, high, holes) = (min, max, holes + found);
                    for (int channel = 0; channel < grid.Channels; channel++)
                        RowOps<V>.WidenRange(row[channel], width, ref low, ref high);
                }

                (min, max) = (low, high);
            }

            return (min, max, holes);
        }

        /// <summary>Makes the pixels without data NaN, and returns their number.</summary>
        [MethodImpl(Jit.Hot)]
        private int MarkHoles(Components row, int index)
        {
            Grid grid = volume.Grid;
            int stored = volume.Source.Info.Channels, marks = volume.Mask?.Info.Channels ?? 0, holes = 0;
            for (int x = 0, pixel = index * grid.Width; x < grid.Width; x++, pixel++)
            {
                if (volume.HasData((values + pixel * stored).Span(stored), (mask + pixel * marks).Span(marks)))
                    continue;
                for (int channel = 0; channel < grid.Channels; channel++)
                    row[channel][x] = float.NaN;
                holes++;
            }

            return holes;
        }
    }
}
