namespace Aniso.Engine;

/// <summary>
/// A part of an image that is filtered on its own: a time point, or one slice of it. Maps its rows to the planes of a grid.
/// </summary>
internal sealed class Volume
{
    private readonly int time, maskColours;

    // The slice that this is, if it is one slice filtered in 2D; the grid's planes are then that slice's rows. Otherwise null.
    private readonly int? slice;

    // The user's value for no data, and the file's range of padding. They are NaN where there are none, which no pixel equals.
    private readonly float noData, leastPadding, greatestPadding;

    private Volume(ImageSource source, ImageSource? mask, double? noData, int time, int? slice, Grid grid)
    {
        (Source, Mask, this.time, this.slice, Grid) = (source, mask, time, slice, grid);
        this.noData = (float)(noData ?? double.NaN);
        (leastPadding, greatestPadding) = source.Info.Padding is { } range ? ((float)range.Min, (float)range.Max) : (float.NaN, float.NaN);
        maskColours = mask is null ? 0 : Math.Max(1, mask.Info.Channels - (mask.Info.HasAlpha ? 1 : 0));
    }

    public ImageSource Source { get; }

    public ImageSource? Mask { get; }

    public Grid Grid { get; }

    /// <summary>Whether the grid's planes are the rows of one slice, and not slices.</summary>
    public bool IsSlice => slice is not null;

    /// <summary>Whether the user gave a value for no data.</summary>
    public bool HasNoDataValue => !float.IsNaN(noData);

    /// <summary>Whether a pixel with finite values can still be without data.</summary>
    public bool ExcludesPixels => Mask is not null || HasNoDataValue || !float.IsNaN(leastPadding);

    /// <summary>The pixels in a row of the source.</summary>
    public int SourceWidth => Source.Info.Width;

    /// <param name="source">The image.</param>
    /// <param name="mask">Which pixels have data. If the caller has not fitted it to the image, that is done without warnings.</param>
    /// <param name="noData">A value that marks pixels without data.</param>
    /// <param name="slices">Whether each slice is a 2D image of its own.</param>
    /// <param name="flatten">Whether a volume that is one pixel wide or high is a 2D image, as one of a single slice always is.</param>
    public static List<Volume> Split(ImageSource source, ImageSource? mask, double? noData, bool slices, bool flatten) =>
        SplitFitted(source, MaskFit.Fit(mask, source.Info, warn: null, CancellationToken.None), noData, slices, flatten);

    private static List<Volume> SplitFitted(ImageSource source, ImageSource? mask, double? noData, bool slices, bool flatten)
    {
        ImageInfo info = source.Info;
        (double hx, double hy, double hz) = info.Geometry.Spacing ?? new Xyz(1, 1, 1);
        int channels = info.Channels - (info.HasAlpha ? 1 : 0);
        if (channels == 0)
            throw new AnisoException("The image has no channel but alpha.");

        slices |= info.Depth == 1;
        Grid grid = slices ? new Grid(2, info.Width, 1, info.Height, channels, new Xyz(hx, hx, hy))
            : flatten && info.Height == 1 ? new Grid(2, info.Width, 1, info.Depth, channels, new Xyz(hx, hx, hz))
            : flatten && info.Width == 1 ? new Grid(2, info.Height, 1, info.Depth, channels, new Xyz(hy, hy, hz))
            : new Grid(3, info.Width, info.Height, info.Depth, channels, new Xyz(hx, hy, hz));
        List<Volume> volumes = [];
        for (int time = 0; time < info.TimePoints; time++)
        {
            for (int z = 0; z < (slices ? info.Depth : 1); z++)
                volumes.Add(new Volume(source, mask, noData, time, slices ? z : null, grid));
        }

        return volumes;
    }

    /// <summary>The same part of another image of the same size, without a mask.</summary>
    public Volume With(ImageSource source) => new(source, null, null, time, slice, Grid.WithChannels(source.Info.Channels));

    /// <summary>This volume as a stage holds it, in another number of channels. It cannot be read.</summary>
    public Volume WithChannels(int channels) => new(Source, null, null, time, slice, Grid.WithChannels(channels));

    /// <summary>A region of this volume, as an image of its own. Of a slice it takes the region's rows and columns.</summary>
    public Volume Crop(Region region)
    {
        region.CheckInside(Source.Info);
        if (slice is int z)
            region = region with { Z = z, Depth = 1 };
        return SplitFitted(new CroppedSource(Source, region), Mask is null ? null : new CroppedSource(Mask, region), noData,
            slices: false, flatten: true)[time];
    }

    /// <summary>Reads which pixels of a batch have data.</summary>
    public bool[] FindData(Rows batch)
    {
        bool[] hasData = new bool[batch.Count * SourceWidth];
        int stored = Source.Info.Channels, marks = Mask?.Info.Channels ?? 0;
        float[] values = new float[hasData.Length * stored], mask = new float[hasData.Length * marks];
        Read(batch, values, mask);
        for (int i = 0; i < hasData.Length; i++)
            hasData[i] = HasData(values.AsSpan(i * stored, stored), mask.AsSpan(i * marks, marks));
        return hasData;
    }

    /// <summary>Reads until it finds a pixel with data, or one without.</summary>
    public bool HasPixel(bool withData, CancellationToken cancellationToken) => GetBatches(Grid.AllPlanes).Exists(batch =>
    {
        cancellationToken.ThrowIfCancellationRequested();
        return FindData(batch).AsSpan().Contains(withData);
    });

    /// <summary>Announces that only these boxes of the next batches will be used.</summary>
    public void Expect(IEnumerable<Box> boxes)
    {
        var now = new Interval(time, time + 1);
        Extent[] wanted = [.. boxes.Select(box => slice is int z ? new Extent(now, new(z, z + 1), box.Y, box.X)
            : Grid.Dimensions == 3 ? new Extent(now, box.Z, box.Y, box.X)
            : Source.Info.Height == 1 ? new Extent(now, box.Y, box.Z, box.X)
            : new Extent(now, box.Y, box.X, box.Z))];
        Source.Expect(wanted);
        Mask?.Expect(wanted);
    }

    /// <summary>Reads a batch of the source and of the mask.</summary>
    public void Read(Rows batch, Span<float> values, Span<float> mask)
    {
        Source.Read(batch, values);
        ReadMask(batch, mask);
    }

    /// <summary>Reads a batch of the mask, which may be of one slice or time point.</summary>
    public void ReadMask(Rows batch, Span<float> mask) =>
        Mask?.Read(batch with { Time = Mask.Info.TimePoints == 1 ? 0 : batch.Time, Z = Mask.Info.Depth == 1 ? 0 : batch.Z }, mask);

    /// <summary>
    /// A pixel has data if all its channels are finite, at least one of them is not padding, and the mask, if there is one, is neither 0
    /// nor NaN there.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public bool HasData(ReadOnlySpan<float> pixel, ReadOnlySpan<float> mask)
    {
        bool hasData = maskColours == 0;
        for (int channel = 0; channel < maskColours; channel++)
            hasData |= Math.Abs(mask[channel]) > 0;
        bool isPadding = true;
        for (int channel = 0; channel < Grid.Channels; channel++)
        {
            float value = pixel[channel];
            hasData &= float.IsFinite(value);
            isPadding &= value == noData || (value >= leastPadding && value <= greatestPadding);
        }

        return hasData && !isPadding;
    }

    /// <summary>The source's rows that make up some planes, in batches and in order.</summary>
    public List<Rows> GetBatches(Interval planes)
    {
        List<Rows> batches = [];
        int size = Grid.Dimensions == 2 && slice is null ? Source.Info.Height : Source.Info.RowsPerBatch;
        Interval rows = slice is null ? new Interval(0, Source.Info.Height) : planes;
        Interval zs = slice is int own ? new Interval(own, own + 1) : planes;
        for (int z = zs.Start; z < zs.End; z++)
        {
            for (int y = rows.Start; y < rows.End; y += size)
                batches.Add(new Rows(time, z, y, Math.Min(size, rows.End - y)));
        }

        return batches;
    }

    /// <summary>The source's rows that make up some rows of a <see cref="Box"/>, in batches and in order.</summary>
    public IEnumerable<Rows> GetBatches(Interval rows, int z)
    {
        int size = Source.Info.RowsPerBatch;
        return Grid.Dimensions == 2 ? GetBatches(rows)
            : Enumerable.Range(0, rows.CountPieces(size))
                .Select(i => new Rows(time, z, rows.Piece(i, size).Start, rows.Piece(i, size).Length));
    }

    /// <summary>The most pixels in a batch.</summary>
    public int BatchPixels => Math.Max(Grid.Width, Source.Info.RowsPerBatch * SourceWidth);

    /// <summary>The rows of the grid in a batch.</summary>
    public int CountRows(Rows batch) => batch.Count * SourceWidth / Grid.Width;

    /// <summary>Where row <paramref name="index"/> of a batch lies in the grid.</summary>
    [MethodImpl(Jit.Inline)]
    public Ptr Locate(Planes planes, Rows batch, int index) =>
        slice is null ? planes.Row(batch.Z, 0, batch.Y + index) : planes.Row(batch.Y + index);

    /// <summary>The plane of the grid in which a batch begins; null if it belongs to another volume.</summary>
    public int? FindPlane(Rows batch) => batch.Time != time ? null : slice is null ? batch.Z : batch.Z == slice ? batch.Y : null;
}
