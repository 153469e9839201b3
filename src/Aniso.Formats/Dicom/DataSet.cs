using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>Values by tag. Where a frame's own set lacks one, the shared set and then the file's are asked.</summary>
internal sealed class DataSet(DataSet? parent)
{
    /// <summary>Keeps sums and products of coordinates finite.</summary>
    private const double Bound = 1e100;

    private readonly List<(Tag Tag, byte[] Bytes, bool BigEndian)> values = [];
    private List<(Tag Sequence, DataSet Item)>? items;

    public DataSet? Parent => parent;

    /// <summary>Keeps the first value of a tag.</summary>
    public void Add(Tag tag, byte[] bytes, bool bigEndian)
    {
        if (!values.Exists(value => value.Tag == tag))
            values.Add((tag, bytes, bigEndian));
    }

    public DataSet AddItem(Tag sequence)
    {
        (items ??= []).Add((sequence, new DataSet(null)));
        return items[^1].Item;
    }

    /// <summary>The items of a sequence that may have several.</summary>
    public List<DataSet> Items(Tag sequence) =>
        items?.FindAll(entry => entry.Sequence == sequence) is [_, ..] own
            ? own.ConvertAll(entry => entry.Item)
            : parent?.Items(sequence) ?? [];

    public byte[] Bytes(Tag tag) => Find(tag)?.Bytes ?? [];

    /// <summary>Empty where there is no value. Character sets other than UTF-8 read as Latin-1, which does for a list of series.</summary>
    public string Text(Tag tag) =>
        Find(tag) is (byte[] bytes, _) ? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).Trim(' ', '\0') : "";

    public int? Word(Tag tag) => Find(tag) is ({ Length: >= 2 } bytes, bool big) ? (int)ElementReader.Read16(bytes, big) : null;

    public ushort[] Words(Tag tag) => Binary<ushort>(tag);

    public uint? Long(Tag tag) => Binary<uint>(tag) is [uint value] ? value : null;

    public double? Single(Tag tag) => Binary<float>(tag) is [float value] ? value : null;

    public double? Double(Tag tag) => Binary<double>(tag) is [double value] ? value : null;

    /// <summary>Exactly so many doubles, bounded like decimal strings; else null.</summary>
    public double[]? Doubles(Tag tag, int count) =>
        Binary<double>(tag) is var all && all.Length == count && Array.TrueForAll(all, value => Math.Abs(value) < Bound) ? all : null;

    public T[] Binary<T>(Tag tag)
        where T : struct
    {
        if (Find(tag) is not (byte[] bytes, bool big))
            return [];
        T[] numbers = MemoryMarshal.Cast<byte, T>(bytes).ToArray();
        ByteOrder.Convert(MemoryMarshal.AsBytes(numbers.AsSpan()), Unsafe.SizeOf<T>(), big);
        return numbers;
    }

    /// <summary>A decimal string that only orders or describes, so that a faulty one counts as absent.</summary>
    public double? Hint(Tag tag) => Parse(Text(tag));

    /// <summary>Several such strings; none if one is faulty.</summary>
    public double[] Hints(Tag tag) =>
        Array.ConvertAll(Text(tag).Split('\\'), part => Parse(part) ?? double.NaN) is var all && Array.TrueForAll(all, double.IsFinite)
            ? all
            : [];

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

    // Software on some desktops writes a decimal comma.
    public static double? Parse(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) &&
        Math.Abs(number) < Bound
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
