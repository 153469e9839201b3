using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Npy;

/// <summary>NumPy's .npy, versions 1 to 3. Its header is a Python dictionary, which is searched and never evaluated.</summary>
internal sealed class NpyFormat : ImageFormat
{
    public override string Name => "NumPy";

    public override string[] Extensions => [".npy"];

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public override bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith(Magic);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        (string header, long start) = ReadHeader(path);
        string descr = Value(path, header, "descr"), order = Value(path, header, "fortran_order"), tuple = Value(path, header, "shape");
        if (order is not ("True" or "False"))
            throw HeaderText.Wrong(path, "fortran_order", order, "True or False");
        if (tuple is not ['(', .., ')'])
            throw HeaderText.Wrong(path, "shape", tuple, "a tuple");

        // Python 2 wrote an L after long integers.
        long[] shape = Array.ConvertAll(
            tuple[1..^1].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            word => HeaderText.Integer(path, "shape", word.TrimEnd('L')));
        if (shape.Length is 0 or > 64)
            throw HeaderText.Wrong(path, "shape", tuple, "the shape of an image");
        SampleType type = ReadType(path, descr.Trim('\'', '"'));
        char[] axes = [.. AxisOrder.Choose(path, AxisOrder.Wanted(options, shape), shape, warn)];
        if (order == "True")
        {
            Array.Reverse(axes);
            Array.Reverse(shape);
        }

        var layout = new RawLayout(path, axes, shape, type) { BigEndian = descr.Contains('>') };
        ImageInfo info = layout.Info with { ChannelKind = AxisOrder.GuessKind(layout.Info) };
        return new RawReader(info, layout, [new DataLocation(path, start, DataEncoding.Raw)], options, warn, usedAxes: true);
    }

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => true;

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options)
    {
        string descr = (info.SampleType.Size() == 1 ? "|" : "<") + Code(info.SampleType);
        string text = $"{{'descr': '{descr}', 'fortran_order': False, 'shape': ({string.Join(", ", info.GetShape())}), }}";

        // The data starts at a multiple of 64 bytes.
        int length = (text.Length + 11 + 63) / 64 * 64 - 10;
        byte[] header = [.. Magic, 1, 0, (byte)length, (byte)(length >> 8), .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")];
        return new RawWriter(output, info, options, new RawPlan(_ => header));
    }

    private static string Code(SampleType type) => (!type.IsInteger() ? "f" : type.IsSigned() ? "i" : "u") + HeaderText.Format(type.Size());

    private static (string Text, long DataStart) ReadHeader(string path)
    {
        using var file = new InputFile(path);
        Span<byte> start = stackalloc byte[12];
        if (!start[..file.Read(0, start)].StartsWith(Magic))
            throw new ImageFormatException(path, "This is not a NumPy .npy file. Write one with numpy.save.");
        (int offset, long length) = start[6] == 1
            ? (10, BinaryPrimitives.ReadUInt16LittleEndian(start[8..]))
            : (12, BinaryPrimitives.ReadUInt32LittleEndian(start[8..]));
        if (offset + length > file.Length)
            throw file.Truncated("it ends within its header");
        if (start[6] is < 1 or > 3 || length > HeaderText.LargestHeader)
            throw new ImageFormatException(path, "The header is damaged, or of a version after 3. Write the file again with numpy.save.");
        byte[] text = new byte[length];
        file.ReadExactly(offset, text);
        return (Encoding.UTF8.GetString(text), offset + length);
    }

    private static string Value(string path, string header, string key)
    {
        int index = header.Replace('"', '\'').IndexOf($"'{key}'", StringComparison.Ordinal);
        ReadOnlySpan<char> rest = index < 0 ? [] : header.AsSpan(index + key.Length + 2).TrimStart();
        if (rest is not [':', ..])
            throw HeaderText.Missing(path, key);
        rest = rest[1..].TrimStart();
        int end = rest is ['(', ..] ? rest.IndexOf(')') + 1 : rest.IndexOfAny(',', '}');
        return rest[..Math.Max(0, end)].TrimEnd().ToString();
    }

    private static SampleType ReadType(string path, string descr)
    {
        string code = descr.TrimStart('<', '>', '|', '=');
        if (code is "b1" or "?")
            return SampleType.UInt8;
        foreach (SampleType type in Enum.GetValues<SampleType>())
        {
            if (Code(type) == code)
                return type;
        }

        string what = code switch
        {
            ['c', ..] => "complex numbers",
            ['O', ..] => "Python objects",
            ['[', ..] => "records",
            _ => $"values of type {HeaderText.Quote(descr)}",
        };
        throw new ImageFormatException(path, $"The array holds {what}. Save an array of integers, or of floats of up to 64 bits.");
    }
}
