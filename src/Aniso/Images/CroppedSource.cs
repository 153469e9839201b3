namespace Aniso.Images;

/// <summary>A region of an image, at all its time points. A source of one slice stands for every slice.</summary>
internal sealed class CroppedSource(ImageSource source, Region region) : ImageSource
{
    private float[] whole = [];

    public override ImageInfo Info { get; } = source.Info with { Width = region.Width, Height = region.Height, Depth = region.Depth };

    public override void Read(Rows rows, Span<float> values)
    {
        ImageInfo full = source.Info;
        int wide = full.Width * full.Channels, narrow = region.Width * full.Channels, z = full.Depth == 1 ? 0 : region.Z + rows.Z;
        for (int done = 0; done < rows.Count; done += full.RowsPerBatch)
        {
            int count = Math.Min(full.RowsPerBatch, rows.Count - done);
            if (whole.Length < count * wide)
                whole = new float[count * wide];
            source.Read(new Rows(rows.Time, z, region.Y + rows.Y + done, count), whole.AsSpan(0, count * wide));
            for (int row = 0; row < count; row++)
                whole.AsSpan(row * wide + region.X * full.Channels, narrow).CopyTo(values[((done + row) * narrow)..]);
        }
    }
}
