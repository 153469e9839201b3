using System.Text;
using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Npy;

/// <summary>NumPy's .npy, and an array of its .npz.</summary>
internal sealed class NpyFormat : ImageFormat
{
    public override string Name => "NumPy";

    public override string[] Extensions => [".npy", ".npz"];

    public override bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith(NpyHeader.Magic) || NpzArchive.HasSignature(head);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        using var file = new InputFile(path);
        using var contents = new StreamDecoder(file, file.OpenAt(0));
        Span<byte> head = stackalloc byte[4];
        (ZipMember? member, NpyHeader header) = ZipDirectory.HasSignature(head[..file.Read(0, head)])
            ? NpzArchive.Pick(file, options.Series)
            : (null, new NpyHeader(file, contents, file.Length));
        long[] shape = [.. header.Shape];
        if (shape.Length is 0 or > 64)
            throw HeaderText.Wrong(path, "shape", $"({string.Join(", ", shape)})", "the shape of an image");
        SampleType type = header.GetSampleType();
        char[] axes = [.. AxisOrder.Choose(path, AxisOrder.Wanted(options, shape), shape, warn)];
        if (header.IsFortranOrder)
        {
            Array.Reverse(axes);
            Array.Reverse(shape);
        }

        var layout = new RawLayout(path, axes, shape, type) { BigEndian = header.IsBigEndian };
        ImageInfo info = layout.Info with { ChannelKind = AxisOrder.GuessKind(layout.Info) };
        DataLocation location = member is null
            ? new(path, header.DataStart, DataEncoding.Raw)
            : DataLocation.InArchive(file, member, header.DataStart, layout.Bytes);
        return new RawReader(info, layout, [location], options, warn, usedAxes: true, usedSeries: member is not null);
    }

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        if (path.EndsWith(".npz", StringComparison.OrdinalIgnoreCase))
            throw new ImageFormatException(path, "Archives of arrays are only read. End the name in .npy.");
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => true;

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options)
    {
        string descr = (info.SampleType.Size() == 1 ? "|" : "<") + NpyHeader.Code(info.SampleType);
        string text = $"{{'descr': '{descr}', 'fortran_order': False, 'shape': ({string.Join(", ", info.GetShape())}), }}";

        // The data starts at a multiple of 64 bytes.
        int length = (text.Length + 11 + 63) / 64 * 64 - 10;
        byte[] header =
            [.. NpyHeader.Magic, 1, 0, (byte)length, (byte)(length >> 8), .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")];
        return new RawWriter(output, info, options, new RawPlan(_ => header));
    }
}
