namespace Aniso.Images;

/// <summary>
/// A mask of signed bytes. IMOD stores 0 to 255 as −128 to 127, and its header does not tell such a mask from others. The values do: where
/// none is 0, −128 stands for outside.
/// </summary>
internal sealed class SignedByteMask(ImageSource stored, CancellationToken cancellationToken) : ImageSource
{
    private bool? holdsZero;

    public override ImageInfo Info { get; } = stored.Info with { SampleType = SampleType.Float32 };

    public override long BufferBytes => stored.BufferBytes + BatchSamples * sizeof(float);

    private long BatchSamples => (long)Info.RowsPerBatch * Info.Width * Info.Channels;

    public override void Read(Rows rows, Span<float> values)
    {
        holdsZero ??= FindZero();
        stored.Read(rows, values);
        if (holdsZero == false)
            values.Replace(sbyte.MinValue, 0f);
    }

    private bool FindZero()
    {
        float[] batch = new float[BatchSamples];
        foreach (Rows rows in Info.GetBatches())
        {
            cancellationToken.ThrowIfCancellationRequested();
            Span<float> values = batch.AsSpan(0, rows.Count * Info.Width * Info.Channels);
            stored.Read(rows, values);
            if (values.Contains(0f))
                return true;
        }

        return false;
    }
}
