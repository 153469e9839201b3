namespace Aniso.Images;

/// <summary>
/// A mask with its flips and swaps of axes undone. A compressed file cannot be read backwards or across, so a whole time point is read in
/// storage order and kept as one bit for each pixel.
/// </summary>
internal sealed class TurnedMask : ImageSource
{
    private readonly ImageSource stored;
    private readonly CancellationToken cancellationToken;

    // The bit of the stored mask's first pixel, and how far a step along each of its axes moves from there.
    private readonly long first;
    private readonly long[] steps = new long[3];

    private ulong[]? bits;
    private float[]? batch;
    private int heldTime = -1;

    public TurnedMask(ImageSource stored, AxisTurn turn, CancellationToken cancellationToken)
    {
        (this.stored, this.cancellationToken) = (stored, cancellationToken);
        int[] size = turn.TurnSize(stored.Info);
        Info = new ImageInfo(size[0], size[1], size[2], 1, stored.Info.TimePoints);
        ReadOnlySpan<long> strides = [1, size[0], (long)size[0] * size[1]];
        for (int axis = 0; axis < 3; axis++)
        {
            long stride = strides[turn.Along[axis]];
            steps[axis] = turn.Flipped[axis] ? -stride : stride;
            first += turn.Flipped[axis] ? (size[turn.Along[axis]] - 1) * stride : 0;
        }
    }

    public override ImageInfo Info { get; }

    public override long BufferBytes => stored.BufferBytes + Words * sizeof(ulong) + BatchSamples * sizeof(float);

    private long Words => ((long)Info.Width * Info.Height * Info.Depth + 63) / 64;

    private long BatchSamples => (long)stored.Info.RowsPerBatch * stored.Info.Width * stored.Info.Channels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(Rows rows, Span<float> values)
    {
        ulong[] held = rows.Time == heldTime ? bits! : Load(rows.Time);
        long bit = ((long)rows.Z * Info.Height + rows.Y) * Info.Width;
        for (int i = 0; i < values.Length; i++, bit++)
            values[i] = (int)(held[bit >> 6] >> (int)(bit & 63)) & 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong[] Load(int time)
    {
        ImageInfo info = stored.Info;
        int width = info.Width, channels = info.Channels, colours = Math.Max(1, channels - (info.HasAlpha ? 1 : 0));
        (bits, batch, heldTime) = (bits ?? new ulong[Words], batch ?? new float[BatchSamples], -1);
        Array.Clear(bits);
        foreach (Rows rows in (info with { TimePoints = 1 }).GetBatches())
        {
            cancellationToken.ThrowIfCancellationRequested();
            stored.Read(rows with { Time = time }, batch.AsSpan(0, rows.Count * width * channels));
            for (int row = 0; row < rows.Count; row++)
            {
                long bit = first + rows.Z * steps[2] + (rows.Y + row) * steps[1];
                for (int x = 0; x < width; x++, bit += steps[0])
                {
                    for (int channel = 0; channel < colours; channel++)
                        bits[bit >> 6] |= (Math.Abs(batch[(row * width + x) * channels + channel]) > 0 ? 1UL : 0) << (int)(bit & 63);
                }
            }
        }

        heldTime = time;
        return bits;
    }
}
