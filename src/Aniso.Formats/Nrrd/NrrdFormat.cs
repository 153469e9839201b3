using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Nrrd;

/// <summary>NRRD, with attached or detached data.</summary>
/// <param name="compresses">Whether files are written with gzip; null does as the source did.</param>
internal sealed class NrrdFormat(bool? compresses = null) : ImageFormat
{
    /// <summary>Marks alpha beside channels that are not RGB, for which NRRD has no kind.</summary>
    public const string AlphaNote = "aniso_alpha:=true";

    public override string Name => "NRRD";

    public override string[] Extensions => [".nrrd", ".nhdr"];

    public override bool Recognises(ReadOnlySpan<byte> head) => HeaderText.WithoutByteOrderMark(head).StartsWith("NRRD00"u8);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        using var file = new InputFile(path);
        var cursor = FileCursor.AtText(file);
        var header = new NrrdHeader(cursor, warn);
        SampleType type = ReadType(header);
        DataEncoding encoding = ReadEncoding(header);
        string[] words = header.PerAxis("sizes") ?? throw HeaderText.Missing(path, "sizes");
        long[] sizes = new long[words.Length], shape = new long[words.Length];
        for (int i = 0; i < sizes.Length; i++)
            sizes[i] = shape[^(i + 1)] = HeaderText.Integer(path, "sizes", words[i]);

        (string letters, bool chosen) = NrrdAxes.Find(header, sizes, AxisOrder.Wanted(options, shape), warn);
        string stored = NrrdAxes.Reversed(letters);
        var layout = new RawLayout(path, stored, shape, type) { BigEndian = IsBigEndian(header, type, encoding, warn) };
        string? kind = letters.Contains('c') ? header.PerAxis("kinds")?[letters.IndexOf('c')] : null;
        (ChannelKind meaning, bool alpha, int[]? map) = NrrdAxes.Interpret(kind, layout.SizeOf('c'));
        if (map is not null && options.Axes is not null)
            (meaning, map) = (ChannelKind.Intensity, null);
        if (map is not null)
        {
            warn($"Of each {kind}, only the upper triangle is read, as a symmetric tensor. " +
                $"{Mention.Axes(layout.Info.Axes)} reads all values.");
            layout = layout with { ChannelMap = map };
        }

        ImageInfo info = layout.Info;
        var space = NrrdSpace.Of(header);
        info = info with
        {
            ChannelKind = NrrdAxes.IsUnknown(kind) ? AxisOrder.GuessKind(info) : meaning,
            HasAlpha = alpha || (info.Channels > 1 && header.Notes.Contains(AlphaNote)),
            IsLabelMap = header.Notes.Exists(IsSegmentNote),
            ChannelLabels = NrrdLabels.Read(header),
            ValueUnit = header["sample units"]?.Trim('"') is { Length: > 0 } unit ? unit : null,
            Gradients = NrrdGradients.Read(header, space, info, warn),
            Geometry = NrrdSpace.ReadGeometry(header, space, letters, info, warn),
        };
        info = info with { Metadata = new NrrdMetadata(info, header, letters, space, encoding is DataEncoding.Gzip or DataEncoding.Bzip2) };
        return new RawReader(info, layout, FindData(header, cursor, sizes, encoding), options, warn, usedAxes: chosen);
    }

    public override IEnumerable<string> ListFiles(string path)
    {
        using var file = new InputFile(path);
        var cursor = FileCursor.AtText(file);
        var header = new NrrdHeader(cursor, _ => { });
        string[] words = header.PerAxis("sizes") ?? throw HeaderText.Missing(path, "sizes");
        long[] sizes = Array.ConvertAll(words, word => HeaderText.Integer(path, "sizes", word));
        return FindData(header, cursor, sizes, ReadEncoding(header)).Select(location => location.Path);
    }

    public override string? GetCompanion(string path, ImageInfo info) => path.EndsWith(".nhdr", StringComparison.OrdinalIgnoreCase)
        ? DataFiles.NameFor(path, IsCompressed(info) ? ".raw.gz" : ".raw")
        : null;

    public override SampleType[] GetWritableTypes(ImageInfo info) => StoredSamples.AllButFloat16;

    public override Kept GetKept(string path, ImageInfo info) =>
        Kept.Space | Kept.Time | Kept.Alpha | Kept.ChannelLabels | Kept.ValueUnit | Kept.Gradients
        | Kept.OpenSliceSpacing.If(!info.Geometry.IsPlaced());

    public override ImageFormat WithCompression(FileCompression compression) => new NrrdFormat(RawWriter.Deflates(compression, Name));

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => !IsCompressed(info);

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options)
    {
        bool gzip = IsCompressed(info);
        byte[] header = new NrrdHeaderWriter(info).Write(gzip, DataFiles.Spell(output.Companion));
        return new RawWriter(output, info, options, new RawPlan(_ => header)
        {
            Encoding = gzip ? DataEncoding.Gzip : DataEncoding.Raw,
            Detached = output.Companion is { } data ? (output.Path, data) : null,
        });
    }

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        RawWriter.GetBufferBytes(info, options, IsCompressed(info));

    /// <summary>3D Slicer describes a segmentation with keys such as Segment0_ID and Segmentation_MasterRepresentation.</summary>
    private static bool IsSegmentNote(string note) =>
        note.StartsWith("Segment0_", StringComparison.Ordinal) || note.StartsWith("Segmentation_", StringComparison.Ordinal);

    private bool IsCompressed(ImageInfo info) => compresses ?? info.Metadata is NrrdMetadata { Compressed: true };

    private static SampleType ReadType(NrrdHeader header) =>
        string.Join(' ', HeaderText.Words(header.Required("type"))).ToLowerInvariant() switch
        {
            "float" => SampleType.Float32,
            "double" => SampleType.Float64,
            "signed char" or "int8" or "int8_t" => SampleType.Int8,
            "uchar" or "unsigned char" or "uint8" or "uint8_t" => SampleType.UInt8,
            "short" or "short int" or "signed short" or "signed short int" or "int16" or "int16_t" => SampleType.Int16,
            "ushort" or "unsigned short" or "unsigned short int" or "uint16" or "uint16_t" => SampleType.UInt16,
            "int" or "signed int" or "int32" or "int32_t" => SampleType.Int32,
            "uint" or "unsigned int" or "uint32" or "uint32_t" => SampleType.UInt32,
            "longlong" or "long long" or "long long int" or "signed long long" or "signed long long int" or "int64" or "int64_t" =>
                SampleType.Int64,
            "ulonglong" or "unsigned long long" or "unsigned long long int" or "uint64" or "uint64_t" => SampleType.UInt64,
            var other => throw HeaderText.Wrong(header.Path, "type", other, "a number type such as uchar, short or float"),
        };

    private static DataEncoding ReadEncoding(NrrdHeader header) => header.Required("encoding").ToLowerInvariant() switch
    {
        "raw" => DataEncoding.Raw,
        "gz" or "gzip" => DataEncoding.Gzip,
        "txt" or "text" or "ascii" => DataEncoding.Text,
        "hex" => DataEncoding.Hex,
        "bz2" or "bzip2" => DataEncoding.Bzip2,
        var other => throw HeaderText.Wrong(header.Path, "encoding", other, "raw, gzip, bzip2, ascii or hex"),
    };

    private static bool IsBigEndian(NrrdHeader header, SampleType type, DataEncoding encoding, Action<string> warn)
    {
        string? endian = header["endian"];
        if (endian is null && type.Size() > 1 && encoding != DataEncoding.Text)
            warn("The header has no endian field, so the samples are read as little-endian. If they are not, add \"endian: big\".");
        if (endian is not null && !endian.Is("little") && !endian.Is("big"))
            throw HeaderText.Wrong(header.Path, "endian", endian, "little or big");
        return endian.Is("big");
    }

    private static DataLocation[] FindData(NrrdHeader header, FileCursor cursor, long[] sizes, DataEncoding encoding)
    {
        string path = header.Path;
        if (header["data file"] is not { } name)
            return [Locate(header, path, cursor.Position, encoding)];
        string[] words = HeaderText.Words(name);
        bool listed = words is ["LIST"] or ["LIST", _];
        if (!listed && !(words.Length is 4 or 5 && words[0].Contains('%')))
            return [Locate(header, DataFiles.Find(path, name), 0, encoding)];

        string[] files = listed ? DataFiles.FindListed(cursor) : DataFiles.FindNumbered(path, words[0], Number(1), Number(2), Number(3));
        DataFiles.CheckCount(path, files.Length, sizes, words.Length is 2 or 5 ? Number(words.Length - 1) : sizes.Length - 1);
        return Array.ConvertAll(files, file => Locate(header, file, 0, encoding));

        long Number(int index) => HeaderText.Integer(path, "data file", words[index]);
    }

    // "line skip" applies to the file itself, but "byte skip" to the inflated data.
    private static DataLocation Locate(NrrdHeader header, string path, long start, DataEncoding encoding)
    {
        long lines = header.Integer("line skip"), bytes = header.Integer("byte skip");
        if (lines < 0)
            throw HeaderText.Wrong(header.Path, "line skip", $"{lines}", "a number of lines");
        if (bytes < (encoding is DataEncoding.Raw or DataEncoding.Gzip ? DataLocation.AtEnd : 0) || bytes > 1L << 60)
            throw HeaderText.Wrong(header.Path, "byte skip", $"{bytes}", "a number of bytes");
        if (lines > 0)
        {
            using var file = new InputFile(path);
            var cursor = new FileCursor(file, start);
            while (lines > 0 && cursor.SkipLine())
                lines--;
            start = cursor.Position;
        }

        return encoding is DataEncoding.Gzip or DataEncoding.Bzip2
            ? new DataLocation(path, start, encoding) { Skip = bytes }
            : new DataLocation(path, bytes == DataLocation.AtEnd ? bytes : start + bytes, encoding);
    }
}
