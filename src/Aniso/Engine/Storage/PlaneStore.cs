namespace Aniso.Engine;

/// <summary>The planes that a pass works on.</summary>
/// <param name="Range">The planes that are the pass's own.</param>
/// <param name="Current">The image, for those planes and the halo.</param>
/// <param name="Next">Where the pass may write, for its own planes.</param>
internal readonly record struct Slab(Interval Range, Planes Current, Planes Next);

/// <summary>What must be moved for a pass when the planes are not in memory.</summary>
[Flags]
internal enum PlaneAccess
{
    None = 0,
    ReadCurrent = 1,
    WriteCurrent = 2,
    ReadNext = 4,
    WriteNext = 8,
}

/// <summary>Holds two versions of a process's planes, the current and the next, and presents them as slabs.</summary>
internal abstract class PlaneStore : IDisposable
{
    /// <summary>Runs a pass over consecutive slabs that make up <paramref name="range"/>.</summary>
    public abstract void Sweep(Interval range, int halo, PlaneAccess access, Action<Slab> pass);

    /// <summary>Makes the next version the current one.</summary>
    public abstract void Swap();

    public abstract void Dispose();
}

/// <summary>Keeps the planes in memory, as one slab.</summary>
internal sealed class MemoryPlaneStore : PlaneStore
{
    private readonly Job job;
    private readonly Grid grid, nextGrid;
    private Interval held;
    private NativeBuffer current, next;

    public MemoryPlaneStore(Job job, Grid grid, Grid nextGrid, Interval held)
    {
        (this.job, this.grid, this.nextGrid, this.held) = (job, grid, nextGrid, held);
        (current, next) = (Allocate(grid, held), Allocate(nextGrid, held));
    }

    public override void Sweep(Interval range, int halo, PlaneAccess access, Action<Slab> pass)
    {
        if (range.Length == 0)
            return;
        Interval needed = range.Widen(halo, grid.Depth);
        if (needed.Start < held.Start || needed.End > held.End)
            Grow(new Interval(Math.Min(needed.Start, held.Start), Math.Max(needed.End, held.End)));
        pass(new Slab(range, View(current, grid, held), View(next, nextGrid, held)));
    }

    public override void Swap() => (current, next) = (next, current);

    public override void Dispose()
    {
        current.Dispose();
        next.Dispose();
    }

    private static Planes View(NativeBuffer buffer, Grid grid, Interval planes) =>
        Planes.At(grid, buffer.Start + Lanes.Widest, planes.Start);

    private NativeBuffer Allocate(Grid layout, Interval planes) => job.Allocate(Lanes.Widest + (long)planes.Length * layout.PlaneStride);

    /// <summary>
    /// Makes room for a halo from another process that is thicker than was planned. This happens only before a pass writes.
    /// </summary>
    private void Grow(Interval wider)
    {
        next.Dispose();
        using NativeBuffer old = current;
        current = Allocate(grid, wider);
        for (int z = held.Start; z < held.End; z++)
            View(old, grid, held).Row(z).Span(grid.PlaneStride).CopyTo(View(current, grid, wider).Row(z).Span(grid.PlaneStride));
        (next, held) = (Allocate(nextGrid, wider), wider);
    }
}

/// <summary>Keeps the planes in two working files, and passes them through a window of memory.</summary>
internal sealed class ScratchPlaneStore(Job job, Grid grid, Grid nextGrid, long windowFloats) : PlaneStore
{
    // Files are read and written by all workers, in pieces of 4 MB.
    private const int Piece = 1 << 20;

    private readonly NativeBuffer window = job.Allocate(windowFloats + 2 * Lanes.Widest);
    private ScratchFile current = ScratchFile.For(job), next = ScratchFile.For(job);

    public override void Sweep(Interval range, int halo, PlaneAccess access, Action<Slab> pass)
    {
        long haloFloats = Math.Min(2L * halo, grid.Depth - 1) * grid.PlaneStride, pair = (long)grid.PlaneStride + nextGrid.PlaneStride;
        if (windowFloats < haloFloats + pair)
            throw new MemoryLimitException(job.MemoryBudget + (haloFloats + pair - windowFloats) * sizeof(float), job.MemoryBudget);

        int slabs = range.CountPieces((int)Math.Min(grid.Depth, (windowFloats - haloFloats) / pair));
        for (int index = 0; index < slabs; index++)
        {
            Interval own = range.Part(index, slabs), read = own.Widen(halo, grid.Depth);
            var image = Planes.At(grid, window.Start + Lanes.Widest, read.Start);
            var result = Planes.At(nextGrid, image.Row(read.End) + Lanes.Widest, own.Start);
            if (access.HasFlag(PlaneAccess.ReadCurrent))
                Move(current.Read, image, read);
            if (access.HasFlag(PlaneAccess.ReadNext))
                Move(next.Read, result, own);
            pass(new Slab(own, image, result));
            if (access.HasFlag(PlaneAccess.WriteCurrent))
                Move(current.Write, image, own);
            if (access.HasFlag(PlaneAccess.WriteNext))
                Move(next.Write, result, own);
        }
    }

    public override void Swap() => (current, next) = (next, current);

    public override void Dispose()
    {
        window.Dispose();
        current.Dispose();
        next.Dispose();
    }

    private void Move(Action<long, Ptr, long> move, Planes planes, Interval range)
    {
        long first = (long)range.Start * planes.Grid.PlaneStride, count = (long)range.Length * planes.Grid.PlaneStride;
        job.Workers.For((int)((count + Piece - 1) / Piece), (_, index) =>
        {
            long done = (long)index * Piece;
            move(first + done, planes.Row(range.Start) + (nint)done, Math.Min(Piece, count - done));
        });
    }
}
