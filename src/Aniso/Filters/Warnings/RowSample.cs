namespace Aniso.Filters;

/// <summary>
/// Short pieces of rows, spread over an image. The image's size alone fixes where they lie, so the sample is the same in memory, streamed
/// and across processes. Each probe is a piece, the piece <see cref="RowGap"/> rows below it, and the piece in the next slice.
/// </summary>
internal sealed class RowSample
{
    /// <summary>The noise of a CT or a resampled picture is shared by adjacent rows, but hardly by the next but one.</summary>
    public const int RowGap = 2;

    private const int MostSlices = 8, MostProbes = 192, Longest = 128, MostChannels = 3;

    private readonly float[] values;

    public RowSample(ImageInfo info)
    {
        int starts = Math.Max(1, info.Depth - 1), rows = Math.Max(1, info.Height - RowGap);
        long choices = (long)starts * info.TimePoints;
        Length = Math.Min(Longest, info.Width);
        Slices = info.Width == 1 ? 0 : (int)Math.Min(MostSlices, choices);
        ProbesPerSlice = Math.Min(rows, MostProbes / Math.Max(1, Slices));
        Pieces = new (Rows, int)[3 * Slices * ProbesPerSlice];
        for (int probe = 0; probe < Pieces.Length / 3; probe++)
        {
            // Slices are spread over the series and, by the golden ratio, over the depth; columns likewise over the width.
            int slice = probe / ProbesPerSlice, time = (int)((slice + 0.5) / Slices * info.TimePoints);
            int z = (int)((info.TimePoints == 1 ? (slice + 0.5) / Slices : Scatter(slice)) * starts);
            int y = (int)((probe % ProbesPerSlice + 0.5) / ProbesPerSlice * rows), x = (int)(Scatter(probe) * (info.Width - Length + 1));
            Pieces[3 * probe] = (new Rows(time, z, y, 1), x);
            Pieces[3 * probe + 1] = (new Rows(time, z, Math.Min(y + RowGap, info.Height - 1), 1), x);
            Pieces[3 * probe + 2] = (new Rows(time, Math.Min(z + 1, info.Depth - 1), y, 1), x);
        }

        values = new float[Pieces.Length * Length];
    }

    /// <summary>The slices that hold probes. Each has <see cref="ProbesPerSlice"/> of them, numbered in a run.</summary>
    public int Slices { get; }

    public int ProbesPerSlice { get; }

    /// <summary>The pixels in a piece.</summary>
    public int Length { get; }

    /// <summary>The row and the first column of each piece.</summary>
    public (Rows Row, int X)[] Pieces { get; }

    /// <summary>A piece's values: the sum of the first channels, and NaN where there is no data.</summary>
    public Span<float> this[int piece] => values.AsSpan(piece * Length, Length);

    public Span<float> Here(int probe) => this[3 * probe];

    public Span<float> Below(int probe) => this[3 * probe + 1];

    public Span<float> InNextSlice(int probe) => this[3 * probe + 2];

    /// <summary>Takes the pieces that lie in this process's planes of a loaded volume.</summary>
    public void Take(Field u, Volume volume)
    {
        List<int> pieces = FindPieces(volume);
        for (int next = 0; next < pieces.Count;)
        {
            int plane = PlaneOf(next), first = next;
            while (next < pieces.Count && PlaneOf(next) == plane)
                next++;
            if (plane >= u.Owned.Start && plane < u.Owned.End)
                u.Peek(plane, loaded => pieces[first..next].ForEach(piece => Take(loaded, volume, piece)));
        }

        int PlaneOf(int index) => volume.FindPlane(Pieces[pieces[index]].Row)!.Value;
    }

    /// <summary>Gives every process the whole sample. One has taken each piece, and the others hold zeros there.</summary>
    public void Share(Job job)
    {
        if (job.Processes == 1)
            return;
        double[] sums = Array.ConvertAll(values, value => (double)value);
        job.SumEach(sums);
        for (int i = 0; i < sums.Length; i++)
            values[i] = (float)sums[i];
    }

    private static double Scatter(int index) => (0.5 + 0.618034 * index) % 1;

    /// <summary>The pieces that lie in a volume, in storage order.</summary>
    private List<int> FindPieces(Volume volume)
    {
        List<int> pieces = [];
        for (int piece = 0; piece < Pieces.Length; piece++)
        {
            if (volume.FindPlane(Pieces[piece].Row) is not null)
                pieces.Add(piece);
        }

        pieces.Sort((a, b) => Pieces[a].Row.Z != Pieces[b].Row.Z ? Pieces[a].Row.Z - Pieces[b].Row.Z : Pieces[a].Row.Y - Pieces[b].Row.Y);
        return pieces;
    }

    private void Take(Planes loaded, Volume volume, int piece)
    {
        Ptr start = volume.Locate(loaded, Pieces[piece].Row, 0) + Pieces[piece].X;
        Span<float> sums = this[piece];
        for (int channel = 0; channel < Math.Min(MostChannels, volume.Grid.Channels); channel++)
        {
            ReadOnlySpan<float> terms = (start + channel * volume.Grid.ChannelStride).Span(Length);
            for (int i = 0; i < sums.Length; i++)
                sums[i] += terms[i];
        }
    }
}
