using System.Runtime.InteropServices;
using Aniso.Formats.Common;
using Aniso.Formats.Raw;

namespace Aniso.Formats.Dicom;

/// <summary>The frames of one series, as an image.</summary>
internal sealed class DicomReader : FormatReader
{
    /// <summary>Rows are decoded in runs of about so many samples, which bounds the buffers.</summary>
    private const int RunSamples = 1 << 17;

    private const int BytesPerFrame = 320, BytesPerFile = 800;

    private readonly RowDecoder decoder = new();
    private readonly SliceStack stack;

    /// <summary>Whether the frames differ in type or scale, so that only their values can be given.</summary>
    private readonly bool givesValues;

    private byte[] stored = [];

    public DicomReader(string path, List<Frame> frames, ReadOptions options, Action<string> warn)
    {
        HashSet<DicomFile> files = [.. frames.Select(frame => frame.File)];
        List<PixelLayout> layouts = [.. files.Select(file => file.Layout).Distinct()];
        PixelLayout first = layouts[0];
        if (layouts.Exists(layout => layout.Channels != first.Channels))
            throw new ImageFormatException(path, "The series mixes grey and colour images. Put each kind in a folder of its own.");
        foreach (string note in files.Select(file => file.Note).OfType<string>().Distinct())
            warn(note);
        if (layouts.Exists(layout => layout.IsInverted))
            warn("The image is MONOCHROME1, where 0 is white. Its stored values are inverted, so that it looks the same in other formats.");

        stack = SliceStack.Arrange(path, frames, warn);
        UsedAxes = !stack.IsPositioned && options.Axes.Is(first.Channels > 1 ? "tyxc" : "tyx");
        if (UsedAxes)
            stack = new([stack.Slices.ConvertAll(slice => slice[0])], IsPositioned: false, frames[0].FrameTime);

        givesValues = frames.Exists(frame => frame.File.Layout.Type != first.Type || ScaleOf(frame) != ScaleOf(frames[0]));
        bool isNarrow = layouts.TrueForAll(layout => layout.Type.Size() <= 2 || layout.Type == SampleType.Float32);
        Info = new ImageInfo(first.Width, first.Height, stack.Slices.Count, first.Channels, stack.Slices[0].Count)
        {
            SampleType = !givesValues ? first.Type : isNarrow ? SampleType.Float32 : SampleType.Float64,
            Scale = givesValues ? null : ScaleOf(frames[0]),
            ChannelKind = first.Channels == 3 ? ChannelKind.Rgb : ChannelKind.Intensity,
            Geometry = StackGeometry.Fit(stack, warn),
        };
        BufferBytes = frames.Max(FrameBytes.GetBufferBytes) + 2L * RowsPerRun * Info.Width * Info.Channels * Info.SampleType.Size() +
            (long)frames.Count * BytesPerFrame + (long)files.Count * BytesPerFile + layouts.Sum(layout => layout.Table?.Bytes ?? 0);
    }

    public override ImageInfo Info { get; }

    public override bool UsedAxes { get; }

    public override bool UsedSeries => true;

    public override long BufferBytes { get; }

    private int RowsPerRun => Math.Clamp(RunSamples / (Info.Width * Info.Channels), 1, Info.Height);

    public override void Read(Rows rows, Span<byte> samples)
    {
        Frame frame = stack.Slices[rows.Z][rows.Time];
        int rowBytes = Info.Width * Info.Channels * Info.SampleType.Size();
        try
        {
            for (int done = 0; done < rows.Count; done += RowsPerRun)
            {
                int count = Math.Min(RowsPerRun, rows.Count - done);
                ReadRun(frame, rows.Y + done, count, samples.Slice(done * rowBytes, count * rowBytes));
            }
        }
        catch (InvalidDataException error)
        {
            throw new ImageFormatException(frame.File.Path, error.Message, error);
        }
    }

    public override void Dispose() => decoder.Dispose();

    private static ValueScale? ScaleOf(Frame frame) =>
        frame.Scale == new ValueScale(1, 0) || frame.File.Layout is { Table: not null } or { SamplesPerPixel: > 1 } ? null : frame.Scale;

    private void ReadRun(Frame frame, int y, int count, Span<byte> samples)
    {
        SampleType type = frame.File.Layout.Type;
        Span<byte> own = givesValues ? SampleCopy.Take(ref stored, count * Info.Width * Info.Channels * type.Size()) : samples;
        decoder.Read(frame, y, count, own);
        if (givesValues && Info.SampleType == SampleType.Float32)
            Samples.Decode(own, type, ScaleOf(frame), MemoryMarshal.Cast<byte, float>(samples));
        else if (givesValues)
            Samples.Decode(own, type, ScaleOf(frame), MemoryMarshal.Cast<byte, double>(samples));
    }
}
