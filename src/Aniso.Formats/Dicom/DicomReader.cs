using System.Runtime.InteropServices;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Dicom;

/// <summary>The frames of one series, as an image.</summary>
internal sealed class DicomReader : FormatReader
{
    /// <summary>Rows are decoded in runs of about so many samples, which bounds the buffers.</summary>
    private const int RunSamples = 1 << 17;

    private const int BytesPerFrame = 640, BytesPerFile = 800, BytesPerPlace = 64;

    private readonly RowDecoder decoder;
    private readonly SliceStack stack;

    /// <summary>Whether the frames differ in type or scale, so that only their values can be given.</summary>
    private readonly bool givesValues;

    /// <summary>Only where a deflated file has several frames: all frames in the order of inflating, and the place of each.</summary>
    private readonly List<Frame> inflated = [];
    private readonly Dictionary<Frame, int> places = [];
    private readonly RecentRows? recent;

    private byte[] stored = [];

    public DicomReader(string path, List<Frame> frames, ReadOptions options, Action<string> warn)
    {
        decoder = new RowDecoder(options.Threads);
        HashSet<DicomFile> files = [.. frames.Select(frame => frame.File)];
        List<PixelLayout> layouts = [.. files.Select(file => file.Layout).Distinct()];
        PixelLayout first = layouts[0];
        if (layouts.Exists(layout => layout.Channels != first.Channels))
            throw new ImageFormatException(path, "The series mixes grey and colour images. Put each kind in a folder of its own.");
        foreach (string note in files.SelectMany(file => file.Notes).Distinct())
            warn(note);
        if (layouts.Exists(layout => layout.IsInverted || layout.Table?.Mirror > 0))
            warn("The image is MONOCHROME1, where 0 is white. Its values are inverted, so that it looks the same in other formats.");
        ValueMap.CheckPhilipsSlopes(frames, warn);

        stack = SliceStack.Arrange(path, frames, warn);
        (string? axes, string plane) = (options.Axes ?? options.FallbackAxes, first.Channels > 1 ? "yxc" : "yx");
        UsedAxes = !stack.IsPositioned && axes.Is("t" + plane);
        if (UsedAxes || (!stack.IsPositioned && !axes.Is("z" + plane) && files.All(file => file.IsFilm)))
            stack = new([stack.Slices.ConvertAll(slice => slice[0])], IsPositioned: false, frames[0].FrameTime);

        givesValues = frames.Exists(frame => frame.File.Layout.Type != first.Type || ScaleOf(frame) != ScaleOf(frames[0]));
        bool isNarrow = layouts.TrueForAll(layout => layout.Type.Size() <= 2 || layout.Type == SampleType.Float32);
        (int width, int height) = frames[0].File.Size;
        Info = new ImageInfo(width, height, stack.Slices.Count, first.Channels, stack.Slices[0].Count)
        {
            SampleType = !givesValues ? first.Type : isNarrow ? SampleType.Float32 : SampleType.Float64,
            Scale = givesValues ? null : ScaleOf(frames[0]),
            ChannelKind = first.Channels == 3 ? ChannelKind.Rgb : ChannelKind.Intensity,
            Padding = PixelPadding.Find(frames, ScaleOf, warn),
            IsLabelMap = files.All(file => file.IsLabelMap),
            Gradients = first.Channels == 1 ? Diffusion.ListGradients(stack, warn) : null,
            Geometry = StackGeometry.Fit(stack, warn),
        };
        Info = Info with { Metadata = new SourceSeries(Info, stack) };
        long runPixels = RowsPerRun * (2L * width + (frames[0].File.IsMosaic ? 2 * first.Width : 0));
        BufferBytes = frames.Max(FrameBytes.GetBufferBytes) + runPixels * Info.Channels * Info.SampleType.Size() +
            (long)frames.Count * BytesPerFrame + (long)files.Count * BytesPerFile + layouts.Sum(layout => layout.Table?.Bytes ?? 0);
        if (files.Any(file => file is { DeflateStart: not null, PictureCount: > 1 }))
        {
            inflated = [.. Enumerable.Range(0, Info.TimePoints).SelectMany(time => stack.Slices.Select(slice => slice[time]))
                .GroupBy(frame => frame.File).SelectMany(file => file.OrderBy(frame => frame.Index))];
            places = inflated.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
            recent = new RecentRows((long)inflated.Count * Info.Height, RowBytes, ReadInflated, options);
            BufferBytes += recent.BufferBytes + (long)inflated.Count * BytesPerPlace;
        }

        try
        {
            decoder.Check(frames[0]);
        }
        catch (InvalidDataException error)
        {
            Dispose();
            throw new ImageFormatException(frames[0].File.Path, error.Message, error);
        }
    }

    public override ImageInfo Info { get; }

    public override bool UsedAxes { get; }

    public override bool UsedSeries => true;

    public override long BufferBytes { get; }

    private int RowsPerRun => Math.Clamp(RunSamples / (Info.Width * Info.Channels), 1, Info.Height);

    private int RowBytes => Info.Width * Info.Channels * Info.SampleType.Size();

    public override void Read(Rows rows, Span<byte> samples)
    {
        Frame frame = stack.Slices[rows.Z][rows.Time];
        if (recent is null)
            ReadFrame(frame, rows.Y, samples);
        else
            recent.Read((long)places[frame] * Info.Height + rows.Y, samples);
    }

    public override void Dispose()
    {
        recent?.Dispose();
        decoder.Dispose();
    }

    public static ValueScale? ScaleOf(Frame frame) =>
        frame.Scale == new ValueScale(1, 0) || frame.File.Layout is { Table: not null } or { SamplesPerPixel: > 1 } ? null : frame.Scale;

    private void ReadInflated(long row, Span<byte> samples)
    {
        for (int count; !samples.IsEmpty; samples = samples[(count * RowBytes)..], row += count)
        {
            (long place, long y) = Math.DivRem(row, Info.Height);
            count = (int)Math.Min(samples.Length / RowBytes, Info.Height - y);
            ReadFrame(inflated[(int)place], (int)y, samples[..(count * RowBytes)]);
        }
    }

    private void ReadFrame(Frame frame, int y, Span<byte> samples)
    {
        try
        {
            for (int done = 0, rows = samples.Length / RowBytes; done < rows; done += RowsPerRun)
            {
                int count = Math.Min(RowsPerRun, rows - done);
                ReadRun(frame, y + done, count, samples.Slice(done * RowBytes, count * RowBytes));
            }
        }
        catch (InvalidDataException error)
        {
            throw new ImageFormatException(frame.File.Path, error.Message, error);
        }
    }

    private void ReadRun(Frame frame, int y, int count, Span<byte> samples)
    {
        SampleType type = frame.File.Layout.Type;
        Span<byte> own = givesValues ? SampleCopy.Take(ref stored, count * Info.Width * Info.Channels * type.Size()) : samples;
        decoder.Read(frame, y, count, own);
        if (givesValues && Info.SampleType == SampleType.Float32)
            StoredSamples.Decode(own, type, ScaleOf(frame), MemoryMarshal.Cast<byte, float>(samples));
        else if (givesValues)
            StoredSamples.Decode(own, type, ScaleOf(frame), MemoryMarshal.Cast<byte, double>(samples));
    }
}
