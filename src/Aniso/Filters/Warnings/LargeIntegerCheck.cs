namespace Aniso.Filters;

/// <summary>Finds integers that single precision, in which the filters compute, cannot hold.</summary>
internal static class LargeIntegerCheck
{
    private const string Warning = "The image has integers above 2²⁴, which change in the single precision of the filters";

    /// <summary>Every double beyond this is whole, so being whole says nothing there.</summary>
    private const double DoubleLimit = 1L << 53;

    /// <summary>Whether the range reaches integers that double precision skips too, so that even a copy changes them.</summary>
    public static bool IsBeyondDouble(ImageInfo info, ValueRange range) =>
        info.HasWideIntegers && Math.Max(range.Max, -range.Min) >= DoubleLimit;

    /// <summary>Reads the source again, only as far as it takes to decide. Returns the warning, or null for none.</summary>
    public static string? Find(List<Volume> volumes, CancellationToken cancellationToken)
    {
        ImageInfo info = volumes[0].Source.Info;
        if (!info.HasWideIntegers && info.SampleType != SampleType.Float64)
            return null;
        int stored = info.Channels, marks = volumes[0].Mask?.Info.Channels ?? 0;
        double[] exact = new double[volumes[0].BatchPixels * stored];
        float[] mask = new float[volumes[0].BatchPixels * marks], pixel = new float[stored];
        string? warning = null;
        foreach (Volume volume in volumes)
        {
            foreach (Rows batch in volume.GetBatches(volume.Grid.AllPlanes))
            {
                cancellationToken.ThrowIfCancellationRequested();
                int pixels = batch.Count * info.Width;
                volume.Source.Read(batch, exact.AsSpan(0, pixels * stored));
                volume.ReadMask(batch, mask.AsSpan(0, pixels * marks));
                for (int i = 0; i < pixels; i++)
                {
                    for (int channel = 0; channel < stored; channel++)
                        pixel[channel] = (float)exact[i * stored + channel];
                    if (!volume.HasData(pixel, mask.AsSpan(i * marks, marks)))
                        continue;
                    for (int channel = 0; channel < volume.Grid.Channels; channel++)
                    {
                        // One fraction shows that these are measurements, for which seven digits are plenty.
                        double value = exact[i * stored + channel];
                        if (!double.IsInteger(value) || (Math.Abs(value) >= DoubleLimit && !info.HasWideIntegers))
                            return null;
                        if (Math.Abs(value) >= DoubleLimit)
                            warning ??= Warning + ".";
                        else if (value != pixel[channel])
                            warning ??= FormattableString.Invariant($"{Warning}: {value:F0} becomes {(double)pixel[channel]:F0}.");
                    }
                }

                if (warning is not null)
                    return warning;
            }
        }

        return null;
    }
}
