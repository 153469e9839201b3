namespace Aniso.Formats.Codecs;

/// <summary>An order of the packets within some layers, resolutions and components (ITU-T T.800, B.12). The ends are exclusive.</summary>
internal sealed record Progression(int Order, int Layers, int FirstResolution, int EndResolution, int FirstComponent, int EndComponent)
{
    // The nesting of the loops over layer, resolution, component and position, from the outside in.
    private const int Lrcp = 0, Rlcp = 1, Rpcl = 2, Pcrl = 3;

    /// <summary>The precinct of each packet in turn. Each precinct's own packets come layer by layer.</summary>
    /// <param name="all">The precincts of a tile by component, then resolution, then row by row.</param>
    /// <param name="layers">The layers of the tile.</param>
    public IEnumerable<Precinct> GetPackets(List<Precinct> all, int layers)
    {
        IEnumerable<Precinct> own = all.Where(p => p.Resolution.Index >= FirstResolution && p.Resolution.Index < EndResolution
            && p.Component >= FirstComponent && p.Component < EndComponent);

        // Sorting is stable, so it need not name the loops that are in order already. The layers loop around each group.
        IEnumerable<IEnumerable<Precinct>> groups = Order switch
        {
            Lrcp => [[.. own.OrderBy(p => p.Resolution.Index)]],
            Rlcp => own.OrderBy(p => p.Resolution.Index).GroupBy(p => p.Resolution.Index),
            Rpcl => own.OrderBy(p => (p.Resolution.Index, p.Corner)).Chunk(1),
            Pcrl => own.OrderBy(p => p.Corner).Chunk(1),
            _ => own.OrderBy(p => (p.Component, p.Corner)).Chunk(1),
        };
        return from precincts in groups
               from layer in Enumerable.Range(0, Math.Min(Layers, layers))
               from precinct in precincts
               where precinct.Layer == layer
               select precinct;
    }
}
