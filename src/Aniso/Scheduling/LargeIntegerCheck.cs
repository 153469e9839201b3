namespace Aniso.Scheduling;

/// <summary>Finds integers that single precision, in which the filters compute, cannot hold.</summary>
internal static class LargeIntegerCheck
{
    private const string Warning = "The image has integers above 2²⁴, which change in the single precision of the filters";

    /// <summary>Single precision holds every integer up to this one, to which the next is rounded.</summary>
    private const double SingleLimit = 1 << 24;

    /// <summary>Every double beyond this is whole, so being whole says nothing there.</summary>
    private const double DoubleLimit = 1L << 53;

    /// <summary>Whether a volume of this range may have lost digits as it was loaded.</summary>
    public static bool MayBeRounded(ImageInfo info, ValueRange range) => info.SampleType == SampleType.Float64
        || (IsWideInteger(info) && (info.Scale is not null || IsLarge(range)));

    /// <summary>Whether the range reaches integers that single precision skips.</summary>
    public static bool IsLarge(ValueRange range) => Math.Max(range.Max, -range.Min) >= SingleLimit;

    /// <summary>Whether the range reaches integers that double precision skips too, so that even a copy changes them.</summary>
    public static bool IsBeyondDouble(ImageInfo info, ValueRange range) =>
        IsWideInteger(info) && Math.Max(range.Max, -range.Min) >= DoubleLimit;

    /// <summary>Reads the source again, only as far as it takes to decide. Returns the warning, or null for none.</summary>
    public static string? Find(List<Volume> volumes, CancellationToken cancellationToken)
    {
        ImageInfo info = volumes[0].Source.Info;
        if (!IsWideInteger(info) && info.SampleType != SampleType.Float64)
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
                        if (!double.IsInteger(value) || (Math.Abs(value) >= DoubleLimit && !IsWideInteger(info)))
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

    private static bool IsWideInteger(ImageInfo info) =>
        info.SampleType is SampleType.Int32 or SampleType.UInt32 or SampleType.Int64 or SampleType.UInt64;
}
