using Aniso.Formats.Codecs;
using Aniso.Formats.Output;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Raw;

/// <summary>Samples that the caller describes, whatever the file is called. Only its length can show a wrong description.</summary>
internal sealed class HeaderlessFormat : ImageFormat
{
    public override string Name => "raw";

    public override string[] Extensions => [];

    /// <summary>The sentence that tells how to read such a file.</summary>
    public static string Advice =>
        $"For samples without a header, give {UserMessage.Mention(nameof(ReadOptions.RawShape))} and {MentionType}.";

    private static string MentionType => UserMessage.Mention(nameof(ReadOptions.RawType));

    public static bool IsAskedFor(ReadOptions options) =>
        options.RawShape is not null || options.RawType is not null || options.RawOffset is not null || options.RawBigEndian;

    public override bool Recognises(ReadOnlySpan<byte> head) => false;

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        if (options.RawShape is null || options.RawType is not { } type)
        {
            string missing = options.RawShape is null ? nameof(options.RawShape) : nameof(options.RawType);
            throw new OptionException(missing, "must be given to read samples without a header");
        }

        if (!File.Exists(path))
            throw Directory.Exists(path) ? new ImageFormatException(path, "Raw samples are read from one file, and this is a folder.")
                : new FileNotFoundException($"{path}: No such file.", path);

        long[] shape = [.. options.RawShape.Select(length => (long)length)];
        string axes = AxisOrder.Choose(path, AxisOrder.Wanted(options, shape), shape, warn);
        var layout = new RawLayout(path, axes, shape, type) { BigEndian = options.RawBigEndian };
        ImageInfo info = layout.Info with { ChannelKind = AxisOrder.GuessKind(layout.Info) };
        return new RawReader(info, layout, [Locate(path, layout, options, warn)], options, warn, usedAxes: true);
    }

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn) => throw new NotSupportedException();

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) => throw new NotSupportedException();

    private static DataLocation Locate(string path, RawLayout layout, ReadOptions options, Action<string> warn)
    {
        using var file = new InputFile(path);
        long offset = options.RawOffset ?? 0, spare = file.Length - offset - layout.Bytes;

        // Samples may begin like compressed data by chance, so the name has to say so too.
        DataEncoding encoding = file.GetCompressionAt(0);
        if (Path.GetExtension(path).ToLowerInvariant() is ".gz" or ".bz2" && encoding != DataEncoding.Raw)
            return new DataLocation(path, 0, encoding) { Skip = offset };
        if (spare < 0 || (spare > 0 && options.RawOffset is null))
        {
            string header = spare > 0 ? $", or skip a header with {UserMessage.Mention(nameof(options.RawOffset), $"{spare}")}" : "";
            throw new ImageFormatException(path, $"{string.Join('×', options.RawShape!)} samples of {layout.Type.Name()} take " +
                $"{layout.Bytes} bytes, but the file has {Math.Max(0, file.Length - offset)} for them. " +
                $"Check the shape and {MentionType}{header}.");
        }

        if (spare > 0)
            warn($"The last {spare} bytes of the file are not read.");
        return new DataLocation(path, offset, DataEncoding.Raw) { MayContinue = true };
    }
}
