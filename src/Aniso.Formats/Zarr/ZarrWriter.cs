using Aniso.Formats.Codecs;
using Aniso.Formats.Output;
using Aniso.Formats.Samples;
using ZstdSharp;

namespace Aniso.Formats.Zarr;

/// <summary>Gathers rows into a band, cuts it into chunks, and has those compressed and written while the next rows arrive.</summary>
internal sealed class ZarrWriter(string folder, ImageInfo info, ChunkPlan plan) : FormatWriter, IPartWriter
{
    public const int ZstdLevel = 1;

    private readonly int size = info.SampleType.Size(), rowBytes = info.Width * info.Channels * info.SampleType.Size();
    private readonly string axes = OmeAttributes.AxesOf(info);
    private readonly byte[] band = new byte[plan.BandBytes];
    private readonly Worker?[] workers = new Worker?[plan.Workers];
    private readonly OmeChannels? channels = OmeChannels.For(info);

    // The bands that this process has written.
    private readonly List<(int T, int Z, int Y)> bands = [];
    private int next;

    public (int Slices, int Rows)? Block => (plan.Depth, plan.Height);

    public long DataStart => 0;

    public override void Write(Rows rows, ReadOnlySpan<byte> samples)
    {
        channels?.Add(samples);
        int slice = rows.Z % plan.Depth;
        for (int done = 0, count; done < rows.Count; done += count)
        {
            int y = rows.Y + done, row = y % plan.Height;
            count = Math.Min(rows.Count - done, plan.Height - row);
            samples.Slice(done * rowBytes, count * rowBytes).CopyTo(band.AsSpan((slice * plan.Height + row) * rowBytes));
            if ((row + count == plan.Height || y + count == info.Height) && (slice + 1 == plan.Depth || rows.Z + 1 == info.Depth))
                WriteBand(rows.Time, rows.Z / plan.Depth, y / plan.Height, slice * plan.Height + row + count);
        }
    }

    public double[] FinishPart()
    {
        WaitForChunks();
        string[] rows = [.. bands.SelectMany(own => Enumerable.Range(0, info.Channels).Select(c => GetRowFolder(own.T, c, own.Z, own.Y)))];
        IEnumerable<string> above = rows.SelectMany(row => RealPath.GetParents(row).TakeWhile(parent => parent.Length > folder.Length));
        FileTree.FlushEach(rows.SelectMany(Directory.GetFiles).Select(file => (file, false))
            .Concat(rows.Concat(above).Distinct().Select(inner => (inner, true))));
        return channels?.State ?? [];
    }

    public void AddPart(ReadOnlySpan<double> summary) => channels?.Merge(summary);

    public override void Finish(CancellationToken cancellationToken)
    {
        WaitForChunks();
        OmeAttributes.Write(folder, info, plan, channels);
    }

    public override void Dispose()
    {
        foreach (Worker? worker in workers)
            worker?.Dispose();
    }

    private void WaitForChunks() => Array.ForEach(workers, worker => worker?.Wait());

    private string GetRowFolder(int t, int c, int z, int y) =>
        Path.Join(folder, OmeAttributes.Level, string.Join('/', OmeAttributes.Select(axes[..^1], t, c, z, y, 0)));

    private void WriteBand(int t, int z, int y, int rowCount)
    {
        // Making it anew would give a store without the earlier chunks, which would read as zeros.
        if (!Directory.Exists(folder))
            throw new IOException("its working folder was removed during the run.");
        bands.Add((t, z, y));
        for (int c = 0; c < info.Channels; c++)
        {
            string row = GetRowFolder(t, c, z, y);
            Directory.CreateDirectory(row);
            for (int x = 0; x < info.Width; x += plan.Width)
            {
                Worker worker = workers[next] ??= new Worker(plan.ChunkBytes, size);
                next = (next + 1) % workers.Length;
                worker.Wait();
                int width = Math.Min(plan.Width, info.Width - x);
                Array.Clear(worker.Chunk);
                for (int i = 0; i < rowCount; i++)
                {
                    ReadOnlySpan<byte> source = band.AsSpan(i * rowBytes + (x * info.Channels + c) * size);
                    SampleCopy.Strided(source, info.Channels, worker.Chunk.AsSpan(i * plan.Width * size), 1, width, size);
                }

                worker.Start(Path.Join(row, $"{x / plan.Width}"), inBackground: workers.Length > 1);
            }
        }
    }

    private sealed class Worker(int chunkBytes, int size) : IDisposable
    {
        private readonly Compressor zstd = new(ZstdLevel);
        private readonly byte[] shuffled = new byte[chunkBytes], frame = new byte[Blosc.GetMaxFrameBytes(chunkBytes)];
        private Task task = Task.CompletedTask;

        public byte[] Chunk { get; } = new byte[chunkBytes];

        public void Start(string file, bool inBackground)
        {
            if (inBackground)
                task = Task.Run(() => Write(file));
            else
                Write(file);
        }

        public void Wait() => task.GetAwaiter().GetResult();

        public void Dispose()
        {
            // The folder is about to be deleted, and must not gain a file meanwhile.
            task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
            zstd.Dispose();
        }

        private void Write(string file)
        {
            ByteOrder.Convert(Chunk, size, bigEndian: false);
            File.WriteAllBytes(file, frame.AsSpan(0, Blosc.Encode(Chunk, size, zstd, shuffled, frame)));
        }
    }
}
