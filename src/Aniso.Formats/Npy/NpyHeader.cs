using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Npy;

/// <summary>The header of a .npy file, versions 1 to 3. It is a Python dictionary, which is searched and never evaluated.</summary>
internal sealed class NpyHeader
{
    private readonly string path, descr;

    /// <param name="file">The file, for messages.</param>
    /// <param name="contents">The bytes of the .npy file.</param>
    /// <param name="available">How many there are.</param>
    public NpyHeader(InputFile file, SampleDecoder contents, long available)
    {
        path = file.Path;
        Span<byte> start = stackalloc byte[12];
        contents.Read(start[..(int)Math.Min(available, 8)]);
        if (!start.StartsWith(Magic))
            throw new ImageFormatException(path, "This is not a NumPy .npy file. Write one with numpy.save.");
        int offset = start[6] == 1 ? 10 : 12;
        contents.Read(start[8..offset]);
        long length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if ((DataStart = offset + length) > available)
            throw file.Truncated("it ends within its header");
        if (start[6] is < 1 or > 3 || length > HeaderText.LargestHeader)
            throw new ImageFormatException(path, "The header is damaged, or of a version after 3. Write the file again with numpy.save.");
        byte[] bytes = new byte[length];
        contents.Read(bytes);

        string text = Encoding.UTF8.GetString(bytes);
        (descr, string order, string tuple) = (Value(path, text, "descr"), Value(path, text, "fortran_order"), Value(path, text, "shape"));
        if (order is not ("True" or "False"))
            throw HeaderText.Wrong(path, "fortran_order", order, "True or False");
        IsFortranOrder = order == "True";
        if (tuple is not ['(', .., ')'])
            throw HeaderText.Wrong(path, "shape", tuple, "a tuple");

        // Python 2 wrote an L after long integers.
        Shape = Array.ConvertAll(
            tuple[1..^1].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            word => HeaderText.Integer(path, "shape", word.TrimEnd('L')));
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public long DataStart { get; }

    public long[] Shape { get; }

    public bool IsFortranOrder { get; }

    public bool IsBigEndian => descr.Contains('>');

    public static string Code(SampleType type) => (!type.IsInteger() ? "f" : type.IsSigned() ? "i" : "u") + HeaderText.Format(type.Size());

    /// <summary>Refuses an array of anything but plain numbers.</summary>
    public SampleType GetSampleType() => ReadType(path, descr.Trim('\'', '"'));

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
