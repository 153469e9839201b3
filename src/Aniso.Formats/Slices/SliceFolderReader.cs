using Aniso.Formats.Samples;
using Aniso.Formats.Tiff;

namespace Aniso.Formats.Slices;

/// <summary>Reads rows out of numbered files, with one file open at a time for each channel that has files of its own.</summary>
internal sealed class SliceFolderReader : FormatReader
{
    private const int BatchBytes = 1 << 18;

    private readonly string folder;
    private readonly List<string> names;
    private readonly ImageInfo first;
    private readonly TiffStack grid;
    private readonly (string Path, FormatReader Reader)?[] open;
    private byte[] values = [];

    public SliceFolderReader(string folder, NumberedFiles files, ImageInfo first, ReadOptions options, Action<string> warn)
    {
        (this.folder, names, this.first) = (folder, files.Names, first);

        // Unless the user or the names say otherwise, numbered volumes are time points and numbered pictures are slices.
        (char Letter, int Length)[] axes = files.GetAxes(folder, warn);
        string? fallback = options.FallbackAxes?.ToLowerInvariant();
        bool fallbackFits = fallback?.EndsWith('c') == first.Channels > 1;
        char wanted = (options.Axes?.ToLowerInvariant() ?? (fallbackFits ? fallback : null)) switch
        {
            "tyx" or "tyxc" => 't',
            "tzyx" when first.Depth > 1 => 't',
            "cyx" or "czyx" => 'c',
            "zyx" or "zyxc" when first.Depth == 1 => 'z',
            _ => axes is [(not '?' and char named, _)] ? named : first.Depth > 1 ? 't' : 'z',
        };
        grid = new TiffStack(
            [.. axes.Select(axis => new PageAxis(axes.Length == 1 ? wanted : axis.Letter, axis.Length))],
            index => new PageAddress(Path.Join(folder, names[index]), 0));
        (int depth, int times, int channels) = (grid.LengthOf('z'), grid.LengthOf('t'), grid.LengthOf('c'));
        if ((depth > 1 && first.Depth > 1) || (times > 1 && first.TimePoints > 1))
            throw new ImageFormatException(folder, $"{names[0]} is a stack in itself ({first.Axes}). Open the files one by one.");
        UsedAxes = axes.Length == 1 && options.Axes?.ToLowerInvariant() is "cyx" or "czyx";
        Info = first with
        {
            Depth = first.Depth * depth,
            TimePoints = first.TimePoints * times,
            Channels = first.Channels * channels,
            ChannelKind = channels > 1 ? ChannelKind.Intensity : first.ChannelKind,
            HasAlpha = channels == 1 && first.HasAlpha,
        };
        if (depth > 1 && first.Geometry.Spacing is { Z: 1 })
            Info = Info with { Geometry = first.Geometry.WithoutSliceSpacing() };

        // Every header is read now, so that a cut or foreign file is found before any work.
        long most = names.Max(name =>
        {
            using FormatReader reader = OpenSlice(Path.Join(folder, name));
            return reader.BufferBytes;
        });
        open = new (string, FormatReader)?[channels];
        BufferBytes = channels * most + names.Sum(name => 64L + 2 * name.Length) + BatchBytes + (long)first.Width * PixelBytes(first);
    }

    public override ImageInfo Info { get; }

    public override bool UsedAxes { get; }

    public override bool UsedSeries => true;

    public override long BufferBytes { get; }

    public override void Read(Rows rows, Span<byte> samples)
    {
        Rows inFile = rows with { Time = rows.Time % first.TimePoints, Z = rows.Z % first.Depth };
        int size = PixelBytes(first), stride = PixelBytes(Info), batchRows = Math.Max(1, BatchBytes / (first.Width * size));
        for (int channel = 0; channel < open.Length; channel++)
        {
            FormatReader reader = GetReader(channel, grid.Find(rows.Time / first.TimePoints, rows.Z / first.Depth, channel).Path);
            for (int y = 0; y < rows.Count; y += batchRows)
            {
                int count = Math.Min(batchRows, rows.Count - y), pixels = count * first.Width;
                Span<byte> batch = SampleCopy.Take(ref values, pixels * size);
                reader.Read(inFile with { Y = rows.Y + y, Count = count }, batch);
                SampleCopy.Items(batch, size, samples[(y * first.Width * stride + channel * size)..], stride, size, pixels);
            }
        }
    }

    public override void Dispose()
    {
        foreach ((string, FormatReader Reader)? file in open)
            file?.Reader.Dispose();
    }

    private static int PixelBytes(ImageInfo info) => info.Channels * info.SampleType.Size();

    private static string Describe(ImageInfo info) => $"{string.Join(" × ", info.GetShape())} ({info.Axes}) of {info.SampleType.Name()}"
        + (info.Scale is (double slope, double intercept) ? FormattableString.Invariant($" times {slope} plus {intercept}") : "");

    private FormatReader GetReader(int channel, string path)
    {
        if (open[channel]?.Path != path)
        {
            open[channel]?.Reader.Dispose();
            open[channel] = null;
        }

        return (open[channel] ??= (path, OpenSlice(path))).Reader;
    }

    private FormatReader OpenSlice(string path)
    {
        // Warnings are dropped here, because those of the first file have been reported.
        FormatReader reader = KnownFormats.ToRead(path, _ => { }).Open(path, new ReadOptions(), _ => { });
        if (Describe(reader.Info) == Describe(first))
            return reader;
        reader.Dispose();
        throw new ImageFormatException(folder, $"{Path.GetFileName(path)} is {Describe(reader.Info)}, but {names[0]} is " +
            $"{Describe(first)}. Move files that do not belong to the volume out of the folder.");
    }
}
