namespace Aniso.Filters;

/// <summary>
/// Runs of bands so high that the links of two which are not neighbours never meet. All even strips can thus be summed side by side, and
/// then all odd ones, with no work done twice. The image and the stencils alone fix the strips, and so the order of every sum.
/// </summary>
internal readonly struct Strips
{
    private readonly Grid grid;
    private readonly int bands;

    public Strips(Grid grid, int reachY)
    {
        // A link's vector may run on into the next row.
        (this.grid, Margin) = (grid, reachY + 1);
        bands = new Interval(0, 2 * Margin).CountPieces(grid.BandRows);
    }

    /// <summary>The rows beyond a band that its links may touch.</summary>
    public int Margin { get; }

    public int Count => new Interval(0, grid.Bands).CountPieces(bands);

    public Interval Bands(int strip) => new Interval(0, grid.Bands).Piece(strip, bands);

    /// <summary>The rows whose sums a strip is the first to touch.</summary>
    public Interval Begins(int strip) => Rows(strip, strip % 2 == 0 ? Margin : -Margin);

    /// <summary>The rows whose sums it is the last to touch.</summary>
    public Interval Ends(int strip) => Rows(strip, strip % 2 == 0 ? -Margin : Margin);

    private Interval Rows(int strip, int widening)
    {
        Interval own = Bands(strip);
        int start = strip == 0 ? 0 : grid.Band(own.Start).Start - widening;
        int end = strip == Count - 1 ? grid.Height : grid.Band(own.End - 1).End + widening;
        return new Interval(Math.Min(start, grid.Height), Math.Min(end, grid.Height));
    }
}
