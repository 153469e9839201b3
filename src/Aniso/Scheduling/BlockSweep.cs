using Aniso.Imaging;
using Aniso.Kernels;

namespace Aniso.Scheduling;

/// <summary>Shares a slab out among the threads as blocks.</summary>
internal static class BlockSweep
{
    /// <summary>Loads each block into the worker's own, and calls <paramref name="process"/> with the worker.</summary>
    public static void Run(Job job, Slab slab, Func<int, Block> blockOf, Action<int> process)
    {
        Interval rows = slab.Current.Grid.AllRows;
        (int height, int depth) = (blockOf(0).MostRows, blockOf(0).MostPlanes);
        int columns = rows.CountPieces(height), layers = slab.Range.CountPieces(depth);
        job.Workers.For(columns * layers, (worker, index) =>
        {
            blockOf(worker).Load(slab.Current, rows.Piece(index % columns, height), slab.Range.Part(index / columns, layers));
            process(worker);
        });
    }
}
