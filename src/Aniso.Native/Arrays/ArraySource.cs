namespace Aniso.Native.Arrays;

/// <summary>Reads a caller's array where it lies.</summary>
internal sealed class ArraySource(CallerArray array, ImageInfo info) : ImageSource
{
    public override ImageInfo Info => info;

    internal override bool ReadsInAnyOrder => true;

    public override void Read(Rows rows, Span<float> values) => StoredSamples.Decode(array.Read(rows), array.Info.SampleType, null, values);

    public override void Read(Rows rows, Span<double> values) =>
        StoredSamples.Decode(array.Read(rows), array.Info.SampleType, null, values);
}
