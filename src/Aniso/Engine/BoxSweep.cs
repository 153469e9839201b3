namespace Aniso.Engine;

/// <summary>Shares a slab out among the threads as boxes.</summary>
internal static class BoxSweep
{
    /// <summary>
    /// Cuts the slab into boxes. A worker copies each into its own buffer, which <paramref name="boxOf"/> gives, and then calls
    /// <paramref name="process"/> with its number.
    /// </summary>
    public static void Run(Job job, Slab slab, Func<int, PaddedBox> boxOf, Action<int> process)
    {
        Interval rows = slab.Current.Grid.AllRows;
        (int height, int depth) = (boxOf(0).MostRows, boxOf(0).MostPlanes);
        int columns = rows.CountPieces(height), layers = slab.Range.CountPieces(depth);
        job.Workers.For(columns * layers, (worker, index) =>
        {
            boxOf(worker).Load(slab.Current, rows.Piece(index % columns, height), slab.Range.Part(index / columns, layers));
            process(worker);
        });
    }
}
