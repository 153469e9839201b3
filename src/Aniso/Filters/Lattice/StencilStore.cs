namespace Aniso.Filters;

/// <summary>The stencils between two tensor updates: in memory as far as the plan allows, and beyond that in a working file.</summary>
internal sealed class StencilStore(Job job, Grid grid) : IDisposable
{
    // Memory is taken in pools of this size, which is large enough for huge pages and small beside a volume's stencils.
    private const long PoolFloats = 4 << 20;

    // Each worker fills a huge page of its own. Two that touched the same new page would both wait for it to be cleared.
    private const long PageFloats = 512 << 10;

    private const long Kinds = 2;

    private readonly Entry[] entries = new Entry[Kinds * grid.Bands * grid.Depth];
    private readonly (int Y, int Z)[] reach = new (int, int)[Kinds];
    private readonly List<NativeBuffer> pools = [];
    private readonly long[] pageNext = new long[job.Resources.Threads], pageEnd = new long[job.Resources.Threads];
    private readonly Lock allocation = new();
    private ScratchFile? file;
    private int pool;
    private long usedInPool, usedInFile;

    /// <summary>The floats that may be kept in memory.</summary>
    public long Capacity { get; set; }

    /// <summary>The floats that have been allocated in memory so far.</summary>
    public long Allocated { get; private set; }

    public static long GetIndexBytes(Grid grid) => Kinds * grid.Bands * grid.Depth * Unsafe.SizeOf<Entry>();

    /// <summary>How many rows and planes the links reach, up to and including a kind.</summary>
    public (int Y, int Z) Reach(LinkKind last) => (Math.Max(reach[0].Y, reach[(int)last].Y), Math.Max(reach[0].Z, reach[(int)last].Z));

    /// <summary>Forgets the stencils, and keeps their memory for the next ones.</summary>
    public void Clear()
    {
        (pool, usedInPool, usedInFile) = (0, 0, 0);
        Array.Clear(reach);
        Array.Clear(pageNext);
        Array.Clear(pageEnd);
    }

    public void Add(int worker, int z, int band, LinkKind kind, StencilChunk chunk)
    {
        Entry entry;
        lock (allocation)
        {
            reach[(int)kind] = (Math.Max(reach[(int)kind].Y, chunk.ReachY), Math.Max(reach[(int)kind].Z, chunk.ReachZ));
            entry = Reserve(worker, Lanes.RoundUp(chunk.Length)) with { Length = chunk.Length, ReachZ = (short)chunk.ReachZ };
        }

        EntryOf(z, band, kind) = entry;
        if (entry.InFile)
            file!.Write(entry.Position, chunk.Data, chunk.Length);
        else
            chunk.Data.Span(chunk.Length).CopyTo((default(Ptr) + (nint)entry.Position).Span(chunk.Length));
    }

    /// <summary>
    /// Finds a chunk, unless its links all fall short of <paramref name="planes"/>. One from the file is read into the buffer.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public bool TryGet(int z, int band, LinkKind kind, Interval planes, Ptr buffer, out StencilChunk chunk)
    {
        Entry entry = EntryOf(z, band, kind);
        Ptr data = entry.InFile ? buffer : default(Ptr) + (nint)entry.Position;
        chunk = new StencilChunk(data, entry.Length, reach[(int)kind].Y, entry.ReachZ);
        if (z + entry.ReachZ < planes.Start || z - entry.ReachZ >= planes.End)
            return false;
        if (entry.InFile)
            file!.Read(entry.Position, buffer, entry.Length);
        return true;
    }

    /// <summary>Where a chunk is, for prefetching only.</summary>
    [MethodImpl(Jit.Inline)]
    public Ptr Peek(int z, int band, LinkKind kind) => default(Ptr) + (nint)EntryOf(Math.Min(z, grid.Depth - 1), band, kind).Position;

    public void Dispose()
    {
        foreach (NativeBuffer buffer in pools)
            buffer.Dispose();
        file?.Dispose();
    }

    [MethodImpl(Jit.Inline)]
    private ref Entry EntryOf(int z, int band, LinkKind kind) => ref entries[Kinds * ((long)band * grid.Depth + z) + (int)kind];

    private Entry Reserve(int worker, int length)
    {
        if (pageNext[worker] + length <= pageEnd[worker] || TryTakePage(worker, length))
            return new Entry((pageNext[worker] += length) - length, 0, 0, InFile: false);
        file ??= ScratchFile.For(job);
        if (!job.Streamed)
        {
            job.Notice("The stencils need more memory than was planned, " +
                $"so the job streams through working files in {ScratchFile.FolderOf(job)}.");
        }

        job.Streamed = true;
        return new Entry((usedInFile += length) - length, 0, 0, InFile: true);
    }

    private bool TryTakePage(int worker, int length)
    {
        long whole = Lanes.RoundUp((int)Math.Min(
            PoolFloats, StencilChunk.GetLength(grid.Height * grid.RowStride, grid.Dimensions, 1) * grid.Depth));
        for (; pool < pools.Count && usedInPool + length > pools[pool].Length; usedInPool = 0)
            pool++;
        if (pool == pools.Count)
        {
            if (Allocated + length > Capacity)
                return false;
            long size = Math.Max(length, Math.Min(whole, Capacity - Allocated));
            pools.Add(job.Allocate(size));
            Allocated += size;
        }

        // A worker's page is wasted where it is not filled. Small images, long chunks and tight limits cannot afford whole pages.
        bool pays = whole == PoolFloats && length <= PageFloats / 8 && Capacity / PageFloats >= 16 * pageEnd.Length;
        long taken = pays ? Math.Min(PageFloats, pools[pool].Length - usedInPool) : length;
        pageNext[worker] = pools[pool].Start - default(Ptr) + usedInPool;
        (pageEnd[worker], usedInPool) = (pageNext[worker] + taken, usedInPool + taken);
        return true;
    }

    /// <summary>The position counts floats, from the start of the file or of the address space.</summary>
    private readonly record struct Entry(long Position, int Length, short ReachZ, bool InFile);
}
