using System.Runtime.CompilerServices;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Removals;

/// <summary>
/// Passes a result on to its file, and on the way compares each run of rows with the input. That gives the residual, the picture and the
/// closing line without holding the image. The result counts as it is stored, so the residual and the output add up to the input.
/// </summary>
internal sealed class RemovalSink : ImageSink, ISharedSink
{
    private const int BatchSamples = 1 << 15;

    private readonly ImageSource source;
    private readonly ImageSink sink;
    private readonly ImageWriter? residual, picture;
    private readonly Comparison? comparison;
    private readonly bool needsAllRows;
    private readonly int rowLength, batchRows;
    private readonly double[] before, after, squares;
    private readonly float[] difference;
    private readonly long[] changed;

    public RemovalSink(Call call, Inputs inputs, Outputs outputs, ImageSink sink, int threads)
    {
        (source, this.sink) = (inputs.Image, sink);
        ImageInfo info = source.Info;
        rowLength = info.Width * info.Channels;
        batchRows = Math.Clamp(BatchSamples / rowLength, 1, info.Height);
        int length = batchRows * rowLength;
        (before, after, difference) = (new double[length], new double[length], new float[length]);
        (squares, changed) = (new double[info.Channels], new long[info.Channels]);
        needsAllRows = call.Has(Shared.Residual) || call.Has(Shared.Picture);
        if (!call.Leads)
            return;
        var options = new WriteOptions { Threads = threads };
        if (call.Has(Shared.Residual))
            residual = outputs.AddImage(call.Path(Shared.Residual), ResidualFile.Describe(inputs.ForOutput), options);
        if (call.Has(Shared.Picture))
        {
            comparison = new Comparison(call, inputs);
            picture = outputs.AddImage(call.Path(Shared.Picture), comparison.Info, options);
        }
    }

    public override ImageInfo Info => sink.Info;

    public override long BufferBytes => sink.BufferBytes + (residual?.BufferBytes ?? 0) + (comparison?.Bytes ?? 0)
        + (long)before.Length * (2 * sizeof(double) + sizeof(float));

    public override long GetDiskBytes(string folder) => sink.GetDiskBytes(folder) + (residual?.GetDiskBytes(folder) ?? 0);

    /// <summary>The closing line is a sum of parts, but one process must see all rows for the residual and the picture.</summary>
    public (int Slices, int Rows)? Share(CancellationToken cancellationToken) =>
        needsAllRows ? null : (sink as ISharedSink)?.Share(cancellationToken);

    public override void Write(Rows rows, ReadOnlySpan<float> values)
    {
        sink.Write(rows, values);
        Compare(rows, values);
    }

    public override void Write(Rows rows, ReadOnlySpan<double> values)
    {
        sink.Write(rows, values);
        Compare(rows, values);
    }

    /// <summary>Adds the rows that the other processes of a job wrote. All of them call it.</summary>
    public void Join(ProcessGroup group, CancellationToken cancellationToken)
    {
        double[][] parts = group.Gather([.. squares, .. changed.Select(count => (double)count)], cancellationToken);
        for (int channel = 0; channel < squares.Length; channel++)
        {
            squares[channel] = parts.Sum(part => part[channel]);
            changed[channel] = (long)parts.Sum(part => part[squares.Length + channel]);
        }
    }

    /// <summary>Sums up after the last row, and draws the picture.</summary>
    /// <param name="noise">Null if it could not be measured.</param>
    /// <param name="origin">See <see cref="Removed.Origin"/>.</param>
    public Removed Finish(NoiseModel? noise, string origin)
    {
        int channels = source.Info.Channels - (source.Info.HasAlpha ? 1 : 0);
        var removed = new Removed(
            [.. squares.Zip(changed, (sum, count) => Math.Sqrt(sum / Math.Max(1, count))).Take(channels)],
            noise is null ? new double[channels] : Removed.GetDeviations(noise, channels), source.Info.ChannelKind == ChannelKind.Rgb)
        {
            Origin = origin,
        };
        comparison?.Draw(removed).CopyTo(picture!);
        return removed;
    }

    /// <summary>The least and greatest stored number of an integer type; null for floats.</summary>
    private static (double Least, double Greatest)? GetRange(SampleType type) => type switch
    {
        SampleType.UInt8 => (0, byte.MaxValue),
        SampleType.Int8 => (sbyte.MinValue, sbyte.MaxValue),
        SampleType.UInt16 => (0, ushort.MaxValue),
        SampleType.Int16 => (short.MinValue, short.MaxValue),
        SampleType.UInt32 => (0, uint.MaxValue),
        SampleType.Int32 => (int.MinValue, int.MaxValue),
        SampleType.UInt64 => (0, ulong.MaxValue),
        SampleType.Int64 => (long.MinValue, long.MaxValue),
        _ => null,
    };

    private void Compare<T>(Rows rows, ReadOnlySpan<T> values) where T : System.Numerics.IFloatingPoint<T>
    {
        for (int done = 0; done < rows.Count; done += batchRows)
        {
            Rows part = rows with { Y = rows.Y + done, Count = Math.Min(batchRows, rows.Count - done) };
            int length = part.Count * rowLength;
            source.Read(part, before.AsSpan(0, length));
            Subtract(values.Slice(done * rowLength, length));
            residual?.Write(part, difference.AsSpan(0, length));
            comparison?.Take(part, before, after);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract<T>(ReadOnlySpan<T> values) where T : System.Numerics.IFloatingPoint<T>
    {
        SampleType type = sink.Info.SampleType;
        (double slope, double intercept) = sink.Info.Scale ?? new ValueScale(1, 0);
        (double Least, double Greatest)? range = GetRange(type);
        for (int i = 0, channel = 0; i < values.Length; i++, channel = channel + 1 == squares.Length ? 0 : channel + 1)
        {
            double exact = double.CreateTruncating(values[i]);
            after[i] = range is var (least, greatest)
                ? Math.Clamp(Math.Round((exact - intercept) / slope), least, greatest) * slope + intercept
                : type == SampleType.Float16 ? (double)(Half)exact
                : type == SampleType.Float32 ? (float)exact
                : exact;
            double removed = before[i] - after[i];
            difference[i] = double.IsFinite(removed) ? (float)removed : 0;

            // Pixels without data keep their value, and must not thin out the mean.
            if (double.IsFinite(removed) && (float)before[i] != (float)exact)
            {
                squares[channel] += removed * removed;
                changed[channel]++;
            }
        }
    }
}
