using System.Runtime.InteropServices;

namespace Aniso.Cli.Viewer;

/// <summary>What of a rectangle goes to the page.</summary>
/// <param name="Step">Every so many pixels, of every so many rows.</param>
/// <param name="Channels">The channels, in the order in which they follow each other in a pixel.</param>
internal sealed record Sampling(int Step, int[] Channels)
{
    /// <summary>The type and scale to which values are rounded and clipped, as in a file; null leaves them alone.</summary>
    public ImageInfo? Stored { get; init; }

    /// <summary>The samples as floats. No other rows are read.</summary>
    public byte[] Encode(ImageSource source, Region region, int time, CancellationToken cancellationToken)
    {
        int Count(int length) => (length + Step - 1) / Step;

        int stored = source.Info.Channels, at = 0;
        byte[] bytes = new byte[Count(region.Width) * Count(region.Height) * Count(region.Depth) * Channels.Length * sizeof(float)];
        Span<float> result = MemoryMarshal.Cast<byte, float>(bytes.AsSpan());
        float[] row = new float[source.Info.Width * stored];
        for (int z = 0; z < region.Depth; z += Step)
        {
            for (int y = 0; y < region.Height; y += Step)
            {
                cancellationToken.ThrowIfCancellationRequested();
                source.Read(new Rows(time, region.Z + z, region.Y + y, 1), row);
                for (int x = 0; x < region.Width; x += Step)
                {
                    foreach (int channel in Channels)
                        result[at++] = row[(region.X + x) * stored + channel];
                }
            }
        }

        if (Stored is not null)
            Round(result, Stored);
        return bytes;
    }

    public byte[] Encode(Image whole) =>
        Encode(whole, new Region(0, 0, 0, whole.Info.Width, whole.Info.Height, whole.Info.Depth), 0, CancellationToken.None);

    private static void Round(Span<float> values, ImageInfo stored)
    {
        (double least, double most) = stored.SampleType switch
        {
            SampleType.UInt8 => (byte.MinValue, byte.MaxValue),
            SampleType.Int8 => (sbyte.MinValue, sbyte.MaxValue),
            SampleType.UInt16 => (ushort.MinValue, ushort.MaxValue),
            SampleType.Int16 => (short.MinValue, short.MaxValue),
            SampleType.UInt32 => (uint.MinValue, uint.MaxValue),
            SampleType.Int32 => (int.MinValue, int.MaxValue),
            SampleType.UInt64 => (ulong.MinValue, ulong.MaxValue),
            SampleType.Int64 => (long.MinValue, long.MaxValue),
            SampleType.Float16 => ((double)Half.MinValue, (double)Half.MaxValue),
            _ => (0.0, 0.0),
        };
        (double slope, double intercept) = stored.Scale ?? new ValueScale(1, 0);
        foreach (ref float value in least < most ? values : [])
        {
            if (float.IsFinite(value))
            {
                value = stored.SampleType == SampleType.Float16
                    ? (float)(Half)Math.Clamp(value, least, most)
                    : (float)(slope * Math.Clamp(Math.Round((value - intercept) / slope), least, most) + intercept);
            }
        }
    }
}
