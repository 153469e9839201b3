using System.Numerics;
using Aniso.Formats.Messages;

namespace Aniso.Native.Arrays;

/// <summary>Writes a result into a caller's array, with the rounding, clipping and warnings of a file.</summary>
/// <param name="array">The array.</param>
/// <param name="given">The result in the type that it would have by itself.</param>
/// <param name="newBytes">The memory that the system has yet to supply for the array.</param>
internal sealed class ArraySink(CallerArray array, ImageInfo given, long newBytes = 0) : ImageSink
{
    private readonly ValueLosses losses = new(given, array.Info);

    public override ImageInfo Info => array.Info;

    public override long BufferBytes => newBytes;

    public long Clipped { get; private set; }

    public override void Write(Rows rows, ReadOnlySpan<float> values) => Store(rows, values);

    public override void Write(Rows rows, ReadOnlySpan<double> values) => Store(rows, values);

    public void Warn(Action<string> warn)
    {
        losses.Warn(warn);
        if (Clipped > 0)
            warn($"{Clipped} values were clipped to the range of {Info.SampleType.Name()}. {Mention.Type(SampleType.Float32)} keeps them.");
    }

    private void Store<T>(Rows rows, ReadOnlySpan<T> values) where T : struct, IFloatingPointIeee754<T>
    {
        (int outside, bool lostNaN) = StoredSamples.Encode(values, Info.SampleType, null, array.BeginWriting(rows));
        if (lostNaN)
            throw new AnisoException(
                $"{Info.SampleType.Name()} cannot hold the image's NaN values. Use {Mention.Type(SampleType.Float32)}.");
        array.FinishWriting(rows);
        Clipped += outside;
        losses.Add(rows, values);
    }
}
