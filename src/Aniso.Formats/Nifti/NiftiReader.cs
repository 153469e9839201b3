using System.Buffers.Binary;
using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Nifti;

/// <summary>Describes the data of a NIfTI or Analyze file.</summary>
internal static class NiftiReader
{
    public static FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        (string stem, string ending, _) = NiftiFormat.Split(path);
        using var file = new InputFile(ending == ".img" ? FindCompanion(path, stem, ".hdr") : path);
        var contents = new FileContents(file);
        NiftiHeader header = ReadHeader(contents, file.Path);
        bool single = header.IsSingleFile && ending is not (".img" or ".hdr");
        long offset = ReadOffset(header, file.Path, single);

        // The fourth axis is time, but some programs put the components of a vector or tensor there.
        bool relabelled = options.Axes.Is("czyx") || options.Axes.Is("cyx");
        RawLayout layout = ReadLayout(header, file.Path, ref relabelled);

        // Slices never become channels, so "cyx" would do nothing to a plain volume.
        relabelled &= !(options.Axes.Is("cyx") && layout.SizeOf('z') > 1 && layout.SizeOf('c') == 1);
        long datatype = header.Integer(NiftiField.Datatype), intent = header.IsAnalyze ? 0 : header.Integer(NiftiField.IntentCode);
        bool packed = datatype is NiftiCodes.Rgb24 or NiftiCodes.Rgba32;
        ChannelKind kind = (intent, layout.SizeOf('c')) switch
        {
            _ when packed => ChannelKind.Rgb,
            (NiftiCodes.RgbVector, 3) or (NiftiCodes.RgbaVector, 4) => ChannelKind.Rgb,
            (NiftiCodes.SymmetricMatrix, 3 or 6) => ChannelKind.SymmetricTensor,
            (NiftiCodes.Vector or NiftiCodes.Displacement, > 1) => ChannelKind.Vector,
            _ => ChannelKind.Intensity,
        };
        if (kind == ChannelKind.SymmetricTensor && layout.SizeOf('c') == 6)
            layout = layout with { ChannelMap = NiftiCodes.TensorOrder };

        ImageInfo info = layout.Info;
        info = info with
        {
            ChannelKind = kind,
            HasAlpha = kind == ChannelKind.Rgb && info.Channels == 4,
            IsLabelMap = intent is NiftiCodes.Label or NiftiCodes.NeuroName,
            Scale = packed ? null : ReadScale(header),
            Geometry = NiftiGeometry.Read(header, info, warn),
        };
        info = info with { Gradients = FslGradients.Read(path, info, warn) };
        byte[] extensions = header.IsAnalyze ? [] : ReadExtensions(contents, header, single ? offset : contents.CountBytes(), warn);
        info = info with { Metadata = new NiftiMetadata(info, header, extensions) };

        string data = single || ending == ".img" ? path : FindCompanion(path, stem, ".img");
        DataLocation location = (single ? contents.Encoding != DataEncoding.Raw : NiftiFormat.Split(data).Gzip)
            ? new DataLocation(data, 0, single ? contents.Encoding : DataEncoding.Gzip) { Skip = offset }
            : new DataLocation(data, offset, DataEncoding.Raw);
        return new RawReader(info, layout, [location], options, warn, usedAxes: relabelled);
    }

    /// <summary>The other file of a pair.</summary>
    public static string[] ListCompanions(string path)
    {
        (string stem, string ending, _) = NiftiFormat.Split(path);
        if (ending == ".img")
            return [FindCompanion(path, stem, ".hdr")];
        using var file = new InputFile(path);
        return ending == ".hdr" || !ReadHeader(new FileContents(file), path).IsSingleFile ? [FindCompanion(path, stem, ".img")] : [];
    }

    private static string FindCompanion(string path, string stem, string ending)
    {
        string plain = Path.GetFileName(stem) + ending, gzipped = plain + ".gz";
        (string first, string second) = NiftiFormat.Split(path).Gzip ? (gzipped, plain) : (plain, gzipped);
        string? name = Array.Find([first, second], candidate => DataFiles.TryFind(path, candidate) is not null);

        // A link may have another name than the pair that it leads to.
        if (name is null && new FileInfo(path).LinkTarget is not null && RealPath.Of(path) is var target)
            return FindCompanion(target, NiftiFormat.Split(target).Stem, ending);
        return DataFiles.Find(path, name ?? first);
    }

    private static NiftiHeader ReadHeader(FileContents contents, string path)
    {
        (int length, bool bigEndian) = NiftiHeader.Identify(contents.Read(0, 4));
        if (length == 0)
            throw new ImageFormatException(path, "This is not a NIfTI or Analyze file: it does not start with such a header.");
        var header = new NiftiHeader(contents.Read(0, length), bigEndian);
        return header.HasValidMagic ? header
            : throw new ImageFormatException(path, "The NIfTI-2 signature is damaged, as by a transfer in text mode. Copy the file again.");
    }

    private static long ReadOffset(NiftiHeader header, string path, bool single)
    {
        double offset = header.IsVersion2 ? header.Integer(NiftiField.VoxOffset) : header.Real(NiftiField.VoxOffset);
        if (offset is not (>= 0 and < 1L << 53))
            throw new ImageFormatException(path, $"The header is damaged: its vox_offset is {HeaderText.Format(offset)}. Export it again.");
        return single && offset < header.Bytes.Length ? header.Bytes.Length + 4 : (long)offset;
    }

    private static RawLayout ReadLayout(NiftiHeader header, string path, ref bool fourthIsChannels)
    {
        long rank = header.Integer(NiftiField.Dim), datatype = header.Integer(NiftiField.Datatype);
        if (rank is < 1 or > 7)
            throw new ImageFormatException(path, $"The header is damaged: it gives {rank} axes, not 1 to 7. Export the file again.");

        // Analyze files often count four axes, or all seven, and leave the unused ones at 0.
        long[] shape = new long[8];
        for (int i = 1; i <= 7; i++)
        {
            long length = header.Integer(NiftiField.Dim, i);
            shape[7 - i] = i > rank || (header.IsAnalyze && i > 3 && length == 0) ? 1 : length;
        }

        shape[7] = datatype switch { NiftiCodes.Rgb24 => 3, NiftiCodes.Rgba32 => 4, _ => 1 };
        if (shape[0] != 1 || shape[1] != 1 || (shape[2] != 1 && shape[7] != 1))
            throw AxisOrder.TooMany(path, shape[..7]);
        fourthIsChannels &= shape[2] == 1 && shape[7] == 1;
        string axes = (shape[7] > 1 ? "tzyxc" : fourthIsChannels ? "czyx-" : "ctzyx-").PadLeft(8, AxisOrder.Unused);
        SampleType type = shape[7] > 1 ? SampleType.UInt8 : ReadType(path, datatype);
        return new RawLayout(path, axes, shape, type) { BigEndian = header.BigEndian };
    }

    private static SampleType ReadType(string path, long datatype)
    {
        foreach (SampleType type in StoredSamples.AllButFloat16)
        {
            if (NiftiCodes.Datatype(type) == datatype)
                return type;
        }

        throw new ImageFormatException(path, datatype switch
        {
            32 or 1792 or 2048 => "Its samples are complex numbers. Save the magnitude, or the real and imaginary parts, as real images.",
            1 or 1536 => $"Its samples are {(datatype == 1 ? "single bits" : "128-bit floats")}. Save them as uint8, float32 or float64.",
            _ => $"The header is damaged: NIfTI has no datatype {datatype}. Export the file again.",
        });
    }

    // SPM keeps its scale in the same place in Analyze headers.
    private static ValueScale? ReadScale(NiftiHeader header)
    {
        double slope = header.Real(NiftiField.Scale, 0), intercept = header.Real(NiftiField.Scale, 1);
        intercept = double.IsFinite(intercept) ? intercept : 0;
        return slope == 0 || !double.IsFinite(slope) || (slope == 1 && intercept == 0) ? null : new ValueScale(slope, intercept);
    }

    private static byte[] ReadExtensions(FileContents contents, NiftiHeader header, long end, Action<string> warn)
    {
        int start = header.Bytes.Length + 4, length = 0;
        if (end < start + 16 || contents.Read(start - 4, 1)[0] == 0)
            return [];
        if (end - start > HeaderText.LargestHeader)
        {
            warn($"The header's extensions take over {HeaderText.LargestHeader >> 20} MB and are not kept.");
            return [];
        }

        // Each extension starts with its length and its code. Padding may follow the last.
        byte[] bytes = contents.Read(start, (int)(end - start));
        while (bytes.Length - length >= 16)
        {
            Span<byte> prefix = bytes.AsSpan(length, 8);
            if (header.BigEndian)
                SampleCopy.Swap(prefix, prefix, 4);
            int size = BinaryPrimitives.ReadInt32LittleEndian(prefix);
            if (size < 8 || size > bytes.Length - length)
                break;
            length += size;
        }

        return length == bytes.Length ? bytes : bytes[..length];
    }
}
