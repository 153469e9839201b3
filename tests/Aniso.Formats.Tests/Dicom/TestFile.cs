using System.IO.Compression;
using System.Text;

namespace Aniso.Formats.Tests.Dicom;

/// <summary>Builds a little-endian DICOM file: by default 3 × 2 pixels of 16 bits, half a millimetre wide.</summary>
internal sealed class TestFile
{
    public const string Implicit = "1.2.840.10008.1.2", Explicit = Implicit + ".1", Deflated = Explicit + ".99", Rle = Implicit + ".5";

    private readonly SortedDictionary<uint, (string Vr, object Value)> elements = [];

    public string Syntax { get; set; } = Explicit;

    public static TestFile Image(params int[] pixels) => new TestFile()
        .Text(0x0008_0016, "1.2.3").Text(0x0008_0020, "20200101").Text(0x0008_0060, "CT").Text(0x0020_000E, "1.2.3.4")
        .Text(0x0028_0030, "0.8\\0.5").Words(0x0028_0010, 2).Words(0x0028_0011, 3).Words(0x0028_0100, 16).Words(0x7FE0_0010, pixels);

    public static TestFile Slice(double z, int value) => Image([.. Enumerable.Repeat(value, 6)])
        .Text(0x0020_0032, FormattableString.Invariant($"1\\2\\{z}")).Text(0x0020_0037, "1\\0\\0\\0\\1\\0");

    public static byte[] Item(byte[] content) => [0xFE, 0xFF, 0x00, 0xE0, .. BitConverter.GetBytes(content.Length), .. content];

    public TestFile Text(uint tag, string text) => Set(tag, "LO", Encoding.Latin1.GetBytes(text.Length % 2 == 0 ? text : text + " "));

    public TestFile Words(uint tag, params int[] words) =>
        Set(tag, "OW", words.SelectMany(word => BitConverter.GetBytes((ushort)word)).ToArray());

    public TestFile Doubles(uint tag, params double[] values) => Bytes(tag, [.. values.SelectMany(BitConverter.GetBytes)]);

    public TestFile Bytes(uint tag, params byte[] bytes) => Set(tag, "OB", bytes);

    public TestFile Sequence(uint tag, params TestFile[] items) => Set(tag, "SQ", items);

    public TestFile Fragments(string syntax, params byte[][] fragments)
    {
        Syntax = syntax;
        return Set(0x7FE0_0010, "OB", fragments);
    }

    public TestFile Without(uint tag)
    {
        elements.Remove(tag);
        return this;
    }

    public byte[] Encode(bool bare = false)
    {
        byte[] body = EncodeElements(Syntax != Implicit);
        if (Syntax == Deflated)
        {
            using var packed = new MemoryStream();
            using (var deflate = new DeflateStream(packed, CompressionLevel.Optimal))
                deflate.Write(body);
            body = packed.ToArray();
        }

        byte[] meta = new TestFile().Text(0x0002_0002, "1.2.3").Text(0x0002_0010, Syntax).EncodeElements(true);
        return bare ? body : [.. new byte[128], .. "DICM"u8, .. meta, .. body];
    }

    public string Save(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, Encode());
        return path;
    }

    private TestFile Set(uint tag, string vr, object value)
    {
        elements[tag] = (vr, value);
        return this;
    }

    private byte[] EncodeElements(bool isExplicit)
    {
        byte[] end = [0xFE, 0xFF, 0xDD, 0xE0, 0, 0, 0, 0];
        List<byte> bytes = [];
        foreach ((uint tag, (string vr, object value)) in elements)
        {
            byte[] content = value switch
            {
                TestFile[] items => [.. items.SelectMany(item => Item(item.EncodeElements(isExplicit))), .. end],
                byte[][] fragments => [.. Item([]), .. fragments.SelectMany(Item), .. end],
                _ => (byte[])value,
            };
            byte[] length = BitConverter.GetBytes((value as byte[])?.Length ?? -1);
            bytes.AddRange(BitConverter.GetBytes(tag << 16 | tag >> 16));
            bytes.AddRange(!isExplicit ? length : vr == "LO" ? [.. "LO"u8, .. length[..2]] : [(byte)vr[0], (byte)vr[1], 0, 0, .. length]);
            bytes.AddRange(content);
        }

        return [.. bytes];
    }
}
