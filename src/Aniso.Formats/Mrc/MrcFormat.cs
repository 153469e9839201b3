using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Mrc;

/// <summary>MRC2014, and the CCP4 maps and IMOD files that share its header.</summary>
internal sealed class MrcFormat : ImageFormat
{
    private const int RgbMode = 16;

    public override string Name => "MRC";

    public override string[] Extensions =>
        [".mrc", ".map", ".rec", ".st", ".ali", ".mrcs", ".ccp4", ".mrc.gz", ".map.gz", ".mrc.bz2", ".map.bz2", ".mrcs.bz2"];

    public override bool Recognises(ReadOnlySpan<byte> head) =>
        Inflater.Preview(head, (int)MrcField.MachineStamp) is { Length: >= (int)MrcField.MachineStamp } start
        && start[(int)MrcField.Signature..] is [(byte)'M', (byte)'A', (byte)'P', (byte)' ' or 0, ..];

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        using var file = new InputFile(path);
        var contents = new FileContents(file);
        var header = MrcHeader.Parse(contents.Read(0, MrcHeader.Length));
        SampleType type = ReadType(path, header);
        int sections = header.Integer(MrcField.Size, 2), extended = header.Integer(MrcField.ExtendedLength);
        int depth = header.IsVolumeStack ? header.Integer(MrcField.Grid, 2) : Math.Max(1, sections);
        if (depth < 1 || sections % depth != 0)
            throw new ImageFormatException(path, $"The header is damaged: its {sections} sections are no stack of volumes of {depth}.");
        if (extended < 0)
            throw new ImageFormatException(path, $"The header is damaged: it gives its extended header {extended} bytes.");

        if (type == SampleType.Int8)
            type = MrcBytes.GetType(header, ReadStart, warn);

        // Many programs leave a volume's space group at 0, but only for a stack do they also give the cell one section.
        bool isStack = header.Integer(MrcField.SpaceGroup) == 0 && header.Integer(MrcField.Grid, 2) == 1;
        if (depth > 1 && !header.IsVolumeStack && (isStack || Path.GetFileName(path).Contains(".mrcs", StringComparison.OrdinalIgnoreCase)))
        {
            warn($"It is a stack of {depth} images, such as particles or tilts, and is read as a volume, whose slices a filter mixes. " +
                $"{Mention.Slices()} filters each on its own.");
        }

        int channels = header.Integer(MrcField.Mode) == RgbMode ? 3 : 1;
        long[] shape = [sections / depth, depth, header.Integer(MrcField.Size, 1), header.Integer(MrcField.Size), channels];
        var layout = new RawLayout(path, AxisOrder.MemoryOrder, shape, type) { BigEndian = header.BigEndian };
        ImageInfo info = layout.Info;
        info = info with { ChannelKind = AxisOrder.GuessKind(info), Geometry = MrcGeometry.Read(header, info, warn) };
        if (extended > HeaderText.LargestHeader)
            warn($"The extended header takes over {HeaderText.LargestHeader >> 20} MB and is not kept.");
        byte[] kept = extended > HeaderText.LargestHeader ? [] : contents.Read(MrcHeader.Length, extended);
        info = info with { Metadata = new MrcMetadata(info, header, kept) };
        long start = (long)MrcHeader.Length + extended;
        DataLocation location = contents.Encoding == DataEncoding.Raw
            ? new(path, start, DataEncoding.Raw)
            : new(path, 0, contents.Encoding) { Skip = start };
        return new RawReader(info, layout, [location], options, warn);

        byte[] ReadStart(int count) => extended > HeaderText.LargestHeader ? [] : contents.Read(MrcHeader.Length + extended, count);
    }

    // Programs disagree on whether mode 0 is signed, so unsigned bytes are widened.
    public override SampleType[] GetWritableTypes(ImageInfo info) =>
        [SampleType.Int8, SampleType.UInt16, SampleType.Int16, SampleType.Float16, SampleType.Float32];

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        Bzip2.RefuseWriting(path, ".mrc");
        if (info.Channels > 1)
            throw new ImageFormatException(path, $"MRC cannot store {info.Channels} channels. Use .nrrd, .mha or .tif.");
        if ((long)info.Depth * info.TimePoints > int.MaxValue)
            throw new ImageFormatException(path, $"MRC cannot store more than {int.MaxValue} sections. Use .nrrd.");
        Geometry geometry = info.Geometry;
        if (Units.IsLength(geometry.Unit) && geometry.Unit != MrcGeometry.Unit)
            warn($"MRC has all lengths in angstrom, so spacing and origin are converted from {geometry.Unit}.");
    }

    public override Kept GetKept(string path, ImageInfo info) => Kept.Spacing | Kept.Origin
        | Kept.Orientation.If((info.Metadata as MrcMetadata).HasDirectionsOf(info)) | Kept.Unit.If(Units.IsLength(info.Geometry.Unit));

    // The header holds statistics, so .mrc.gz goes through a working file.
    public override bool StoresUncompressed(string path, ImageInfo info) => true;

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options)
    {
        // Each program lays out the extended header in its own way, so it cannot be swapped and the file keeps its byte order.
        var kept = info.Metadata as MrcMetadata;
        bool sameGrid = kept is not null && kept.HasGridOf(info);
        byte[] extended = sameGrid ? kept!.Extended : [];
        var header = new MrcHeader(kept is null ? new byte[MrcHeader.Length] : [.. kept.Header.Bytes], kept?.Header.BigEndian ?? false);
        header.SetIntegers(MrcField.Size, info.Width, info.Height, info.Depth * info.TimePoints);
        header.SetIntegers(MrcField.Mode, Mode(info.SampleType));
        MrcGeometry.Write(header, info, kept);
        if (!sameGrid)
            header.SetIntegers(MrcField.SpaceGroup, info.TimePoints > 1 ? 401 : info.Depth > 1 ? 1 : 0);
        if (header.IsVolumeStack)
            header.SetIntegers(MrcField.Grid, header.Integer(MrcField.Grid), header.Integer(MrcField.Grid, 1), info.Depth);
        header.SetIntegers(MrcField.ExtendedLength, extended.Length);
        if (extended.Length == 0)
            header.SetIntegers(MrcField.ExtendedType, 0);

        // With an FEI header, IMOD takes the version to say which way y runs, so a later one must not become an earlier one.
        int version = info.SampleType == SampleType.Float16 ? 20141 : 20140;
        header.SetIntegers(MrcField.Version, header.IsMrc2014 ? Math.Max(version, header.Integer(MrcField.Version)) : version);
        if (header.IsFromImod && info.SampleType == SampleType.Int8)
            header.SetIntegers(MrcField.ImodFlags, header.Integer(MrcField.ImodFlags) | 1);
        "MAP "u8.CopyTo(header.Word(MrcField.Signature));
        (header.BigEndian ? "\u0011\u0011\0\0"u8 : "DD\0\0"u8).CopyTo(header.Word(MrcField.MachineStamp));

        var statistics = new MrcStatistics(info.SampleType);
        return new RawWriter(output, info, options, new RawPlan(Complete)
        {
            BigEndian = header.BigEndian,
            Encoding = IsGzip(output.Path) ? DataEncoding.Gzip : DataEncoding.Raw,
            EncodesHeader = true,
            Summary = statistics,
        });

        byte[] Complete(long dataBytes)
        {
            statistics.WriteTo(header);
            return [.. header.Bytes, .. extended];
        }
    }

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        RawWriter.GetBufferBytes(info, options, IsGzip(path)) + 3L * ((info.Metadata as MrcMetadata)?.Extended.Length ?? 0);

    private static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    private static int Mode(SampleType type) =>
        type switch { SampleType.Int8 => 0, SampleType.Int16 => 1, SampleType.UInt16 => 6, SampleType.Float16 => 12, _ => 2 };

    private static SampleType ReadType(string path, MrcHeader header) => header.Integer(MrcField.Mode) switch
    {
        0 => SampleType.Int8,
        1 => SampleType.Int16,
        2 => SampleType.Float32,
        6 => SampleType.UInt16,
        12 => SampleType.Float16,
        RgbMode => SampleType.UInt8,
        3 or 4 => throw new ImageFormatException(path, "It holds a Fourier transform (MRC mode 3 or 4). Transform it back to an image."),
        101 => throw new ImageFormatException(
            path, "Its samples have 4 bits (MRC mode 101). Convert it with IMOD: newstack -mode 1 IN OUT"),
        var mode => throw new ImageFormatException(path, $"This is not an MRC file, or a damaged one: MRC has no mode {mode}."),
    };
}
