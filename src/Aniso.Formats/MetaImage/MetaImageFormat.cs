using System.Text;
using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.MetaImage;

/// <summary>ITK's MetaImage, with attached or detached data.</summary>
/// <param name="compresses">Whether files are written compressed; null does as the source did.</param>
internal sealed class MetaImageFormat(bool? compresses = null) : ImageFormat
{
    public override string Name => "MetaImage";

    public override string[] Extensions => [".mha", ".mhd"];

    // The format has no signature, but every header is text with a line for NDims.
    public override bool Recognises(ReadOnlySpan<byte> head)
    {
        head = HeaderText.WithoutByteOrderMark(head);
        int index = head.IndexOf("NDims"u8);
        return index >= 0 && (index == 0 || head[index - 1] == '\n') && !head[..index].Contains((byte)0)
            && head[(index + 5)..].TrimStart(" \t"u8).StartsWith("="u8);
    }

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        using var file = new InputFile(path);
        var cursor = FileCursor.AtText(file);
        var header = new MetaImageHeader(cursor);
        if (header["ObjectType"] is { } kind && !MetaImageHeader.Uncommented(kind).Is("Image"))
            throw new ImageFormatException(path, $"It holds a MetaIO object of type {HeaderText.Quote(kind)}, not an image.");
        long[] sizes = ReadSizes(header);
        long[] shape = [.. Enumerable.Reverse(sizes), header.Integer("ElementNumberOfChannels") ?? 1];
        if (sizes.Skip(4).Any(size => size != 1))
            throw AxisOrder.TooMany(path, shape);

        string axes = AxisOrder.MemoryOrder.PadLeft(shape.Length, AxisOrder.Unused)[^shape.Length..];
        var layout = new RawLayout(path, axes, shape, ReadType(header))
        {
            BigEndian = header.Flag("BinaryDataByteOrderMSB") ?? header.Flag("ElementByteOrderMSB") ?? false,
        };
        ImageInfo info = layout.Info;
        string[] meaning = HeaderText.Words(header[MetaImageHeader.Meaning] ?? "");
        bool alpha = info.Channels > 1 && meaning.Contains("Alpha"), compressed = header.Flag("CompressedData") ?? false;
        info = info with
        {
            ChannelKind = (meaning.FirstOrDefault(), info.Channels - (alpha ? 1 : 0)) switch
            {
                (null, _) => AxisOrder.GuessKind(info),
                (nameof(ChannelKind.Rgb), 3) => ChannelKind.Rgb,
                (nameof(ChannelKind.Vector), > 1) => ChannelKind.Vector,
                (nameof(ChannelKind.SymmetricTensor), 3 or 6) => ChannelKind.SymmetricTensor,
                _ => ChannelKind.Intensity,
            },
            HasAlpha = alpha,
            Geometry = ReadGeometry(header, sizes.Length, info, warn),
        };
        info = info with { Metadata = new MetaImageMetadata(info, header, sizes.Length, compressed) };
        return new RawReader(info, layout, FindData(header, cursor, sizes, compressed), options, warn);
    }

    public override IEnumerable<string> ListFiles(string path)
    {
        using var file = new InputFile(path);
        var cursor = FileCursor.AtText(file);
        var header = new MetaImageHeader(cursor);
        return FindData(header, cursor, ReadSizes(header), header.Flag("CompressedData") ?? false).Select(location => location.Path);
    }

    public override string? GetCompanion(string path, ImageInfo info) =>
        path.EndsWith(".mhd", StringComparison.OrdinalIgnoreCase) ? DataFiles.NameFor(path, IsCompressed(info) ? ".zraw" : ".raw") : null;

    public override SampleType[] GetWritableTypes(ImageInfo info) => StoredSamples.AllButFloat16;

    public override Kept GetKept(string path, ImageInfo info) => Kept.Space | Kept.TimeStep | Kept.TimeOrigin | Kept.Alpha;

    public override ImageFormat WithCompression(FileCompression compression) => new MetaImageFormat(RawWriter.Deflates(compression, Name));

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => !IsCompressed(info);

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options)
    {
        bool zlib = IsCompressed(info);
        string? dataName = DataFiles.Spell(output.Companion);
        var plan = new RawPlan(bytes => Encoding.UTF8.GetBytes(MetaImageHeaderWriter.Write(info, zlib ? bytes : null, dataName)))
        {
            Encoding = zlib ? DataEncoding.Zlib : DataEncoding.Raw,
            Detached = output.Companion is { } data ? (output.Path, data) : null,
        };
        return new RawWriter(output, info, options, plan);
    }

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        RawWriter.GetBufferBytes(info, options, IsCompressed(info));

    private bool IsCompressed(ImageInfo info) => compresses ?? info.Metadata is MetaImageMetadata { Compressed: true };

    private static long[] ReadSizes(MetaImageHeader header)
    {
        string path = header.Path;
        long rank = header.Integer("NDims") ?? throw HeaderText.Missing(path, "NDims");
        if (rank is < 1 or > 10)
            throw HeaderText.Wrong(path, "NDims", $"{rank}", "1 to 10");
        return Array.ConvertAll(
            header.Numbers((int)rank, "DimSize") ?? throw HeaderText.Missing(path, "DimSize"),
            size => double.IsInteger(size) ? (long)size
                : throw HeaderText.Wrong(path, "DimSize", HeaderText.Format(size), "a whole number"));
    }

    private static SampleType ReadType(MetaImageHeader header)
    {
        string text = header.Required("ElementType");
        string name = MetaImageHeader.Uncommented(text).ToUpperInvariant().Replace("_ARRAY", "", StringComparison.Ordinal);

        // MetaIO's long has four bytes on every system.
        name = name switch { "MET_LONG" => "MET_INT", "MET_ULONG" => "MET_UINT", _ => name };
        foreach (SampleType type in StoredSamples.AllButFloat16)
        {
            if (MetaImageHeaderWriter.TypeName(type) == name)
                return type;
        }

        throw HeaderText.Wrong(header.Path, "ElementType", text, "a number type such as MET_UCHAR, MET_SHORT or MET_FLOAT");
    }

    private static Geometry ReadGeometry(MetaImageHeader header, int rank, ImageInfo size, Action<string> warn)
    {
        double[]? spacing = header.Numbers(rank, "ElementSpacing", "ElementSize");
        double[]? origin = header.Numbers(rank, "Offset", "Position", "Origin");
        double[]? matrix = header.Numbers(rank * rank, "TransformMatrix", "Rotation", "Orientation");
        AxisDirections? directions = matrix is null ? null : new(Row(0), Row(1), Row(2));
        return Placement.Build(size, Placement.ToXyz(spacing), directions, origin is null ? null : Placement.ToXyz(origin), warn) with
        {
            Unit = Units.Normalise(header["DistanceUnits"]),
            TimeStep = spacing is [_, _, _, double step, ..] ? Placement.TimeStep(size, step) : null,
            TimeOrigin = origin is [_, _, _, double time, ..] ? Placement.TimeOrigin(size, time) : null,
        };

        Xyz Row(int axis) => axis < rank ? Placement.ToXyz(matrix.AsSpan(axis * rank, rank)) : default;
    }

    private static DataLocation[] FindData(MetaImageHeader header, FileCursor cursor, long[] sizes, bool compressed)
    {
        string path = header.Path, name = header.Required(MetaImageHeader.DataFile);
        bool text = !compressed && header.Flag("BinaryData") == false;
        long skip = header.Integer("HeaderSize") ?? 0;
        if (skip < (compressed || text ? 0 : DataLocation.AtEnd))
            throw HeaderText.Wrong(path, "HeaderSize", $"{skip}", "a number of bytes");
        if (name.Is("LOCAL"))
            return [Locate(path, skip == 0 ? cursor.Position : skip)];

        string[] words = HeaderText.Words(name), files;
        long rank = sizes.Length - 1;
        if (words is ["LIST"] or ["LIST", [>= '0' and <= '9', ..]])
        {
            rank = words.Length == 2 ? HeaderText.Integer(path, MetaImageHeader.DataFile, words[1].TrimEnd('D', 'd')) : rank;
            files = DataFiles.FindListed(cursor);
        }
        else if (name.Contains('%') && DataFiles.TryFind(path, name) is null)
        {
            // Up to three numbers follow the pattern, which may hold spaces: the first, the last and the step.
            List<long> numbers = [];
            while (numbers.Count < 3 && HeaderText.TryParse(words[^(numbers.Count + 1)], out long number))
                numbers.Insert(0, number);
            long first = numbers.Count > 0 ? numbers[0] : 1, last = numbers.Count > 1 ? numbers[1] : first + sizes[^1] - 1;
            files = DataFiles.FindNumbered(
                path, string.Join(' ', words[..^numbers.Count]), first, last, numbers.Count > 2 ? numbers[2] : 1);
        }
        else
        {
            return [Locate(DataFiles.Find(path, name), skip)];
        }

        DataFiles.CheckCount(path, files.Length, sizes, rank);
        return Array.ConvertAll(files, file => Locate(file, skip));

        DataLocation Locate(string data, long start)
        {
            if (!compressed)
                return new DataLocation(data, start, text ? DataEncoding.Text : DataEncoding.Raw);
            using var file = new InputFile(data);
            return new DataLocation(data, start, file.HasGzipAt(start) ? DataEncoding.Gzip : DataEncoding.Zlib);
        }
    }
}
