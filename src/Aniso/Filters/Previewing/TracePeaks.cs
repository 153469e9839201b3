namespace Aniso.Filters;

/// <summary>Finds the places where the structure tensor's trace is largest.</summary>
internal sealed class TracePeaks(DiffusionOptions options) : Filter(options)
{
    // The largest trace moves from one strong edge to another as the noise goes, so several are watched.
    private const int Count = 8;

    // Peaks closer than this many pixels belong to the same edge.
    private const int Apart = 8;

    /// <summary>After a run: single pixels, the strongest first.</summary>
    public List<Region> Found { get; } = [];

    protected override bool Flattens => false;

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        Grid grid = volume.Grid;
        using var structure = new StructurePass<V>(job, grid, DiffusionFilter.GetModel(options, grid).Scales);
        using var u = new Field(job, volume, new Demand(structure.Halo, structure.Rings.Bytes), resultChannels: 1);
        u.Load<V>();
        float[] traces = new float[grid.Bands * grid.Depth];
        var places = new Region[traces.Length];
        u.Scan(structure.Halo, slab => structure.Sweep(u, slab, TensorPart.Trace, _ => (z, band, trace) =>
        {
            int pixels = grid.Band(band).Length * grid.RowStride, chunk = band * grid.Depth + z;
            traces[chunk] = RowOps<V>.Max(trace[0], pixels);
            (int y, int x) = Math.DivRem(Math.Max(0, trace[0].Span(pixels).IndexOf(traces[chunk])), grid.RowStride);
            places[chunk] = grid.Dimensions == 3 ? new Region(x, grid.Band(band).Start + y, z, 1, 1, 1) : new Region(x, z, 0, 1, 1, 1);
        }));

        Array.Sort(traces, places);
        for (int i = places.Length - 1; i >= 0 && Found.Count < Count; i--)
        {
            Region place = places[i];
            if (!Found.Exists(other => AreClose(other, place)))
                Found.Add(place);
        }

        return new RunReport();
    }

    private static bool AreClose(Region a, Region b) =>
        Math.Abs(a.X - b.X) < Apart && Math.Abs(a.Y - b.Y) < Apart && Math.Abs(a.Z - b.Z) < Apart;
}
