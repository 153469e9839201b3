using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Dicom;

/// <summary>Values by tag. Where a frame's own set lacks one, the shared set and then the file's are asked.</summary>
internal sealed class DataSet(DataSet? parent)
{
    private readonly List<(Tag Tag, byte[] Bytes, bool BigEndian)> values = [];

    public DataSet? Parent => parent;

    /// <summary>Keeps the first value of a tag.</summary>
    public void Add(Tag tag, byte[] bytes, bool bigEndian)
    {
        if (!values.Exists(value => value.Tag == tag))
            values.Add((tag, bytes, bigEndian));
    }

    /// <summary>Empty where there is no value. Character sets other than UTF-8 read as Latin-1, which does for a list of series.</summary>
    public string Text(Tag tag) =>
        Find(tag) is (byte[] bytes, _) ? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).Trim(' ', '\0') : "";

    public int? Word(Tag tag) => Find(tag) is ({ Length: >= 2 } bytes, bool big) ? (int)ElementReader.Read16(bytes, big) : null;

    public ushort[] Words(Tag tag)
    {
        (byte[] bytes, bool big) = Find(tag) ?? ([], false);
        ushort[] words = new ushort[bytes.Length / 2];
        for (int i = 0; i < words.Length; i++)
            words[i] = (ushort)ElementReader.Read16(bytes.AsSpan(2 * i), big);
        return words;
    }

    public uint? Long(Tag tag) => Find(tag) is ({ Length: 4 } bytes, bool big) ? ElementReader.Read32(bytes, big) : null;

    public double? Double(Tag tag) => Find(tag) is ({ Length: 8 } bytes, bool big)
        ? big ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes)
        : null;

    /// <summary>A decimal string that only orders or describes, so that a faulty one counts as absent.</summary>
    public double? Hint(Tag tag) => Parse(Text(tag));

    /// <summary>Decimal strings that values or geometry depend on, at least so many; null where there are none.</summary>
    public double[]? Numbers(Tag tag, int count)
    {
        string text = Text(tag);
        if (text.AsSpan().Trim("\\ ").IsEmpty)
            return null;
        double[] numbers = Array.ConvertAll(text.TrimEnd('\\').Split('\\'), part => Parse(part) ?? double.NaN);
        return numbers.Length >= count && Array.TrueForAll(numbers, double.IsFinite)
            ? numbers
            : throw DicomInput.Damaged($"{tag} is {HeaderText.Quote(text)} instead of {(count == 1 ? "a number" : $"{count} numbers")}");
    }

    // Software on some desktops writes a decimal comma. The bound keeps sums and products of coordinates finite.
    private static double? Parse(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) &&
        Math.Abs(number) < 1e100
            ? number
            : null;

    private (byte[] Bytes, bool BigEndian)? Find(Tag tag)
    {
        foreach ((Tag own, byte[] bytes, bool bigEndian) in values)
        {
            if (own == tag)
                return (bytes, bigEndian);
        }

        return parent?.Find(tag);
    }
}
