using System.Buffers.Binary;
using System.Text;

namespace Aniso.Formats.Dicom;

/// <summary>The list of named values that Siemens MR scanners keep in one private element. A faulty list counts as ending there.</summary>
internal static class CsaHeader
{
    // An entry has a name, its multiplicity, two codes for its type, the number of its items and a check word. An item has its length
    // in the second of four words, and then its text, padded to a whole word.
    private const int NameBytes = 64, CountAt = 76, EntryBytes = 84, ItemBytes = 16;

    /// <summary>The numbers under a name; none if there is no such entry.</summary>
    public static double[] Find(DataSet data, string name)
    {
        ReadOnlySpan<byte> rest = data.Bytes(Tag.SiemensCsaImageHeader);
        bool isSecondForm = rest.StartsWith("SV10"u8);
        rest = rest[Math.Min(isSecondForm ? 16 : 8, rest.Length)..];

        // The first form has the length in the first word, raised by the item count of the first entry.
        int surplus = rest.Length >= EntryBytes ? Word(rest[CountAt..]) : 0;
        while (rest.Length >= EntryBytes)
        {
            List<double>? numbers = Ascii.Equals(UntilZero(rest[..NameBytes]), name) ? [] : null;
            int items = Word(rest[CountAt..]);
            for (rest = rest[EntryBytes..]; items > 0; items--)
            {
                int length = rest.Length < ItemBytes ? -1 : isSecondForm ? Word(rest[4..]) : Word(rest) - surplus;
                if (length < 0 || length > rest.Length - ItemBytes)
                    return [];
                if (numbers is not null && DataSet.Parse(Encoding.Latin1.GetString(UntilZero(rest.Slice(ItemBytes, length)))) is { } number)
                    numbers.Add(number);
                rest = rest[Math.Min(ItemBytes + (length + 3) / 4 * 4, rest.Length)..];
            }

            if (numbers is not null)
                return [.. numbers];
        }

        return [];
    }

    private static int Word(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadInt32LittleEndian(bytes);

    private static ReadOnlySpan<byte> UntilZero(ReadOnlySpan<byte> text) => text.IndexOf((byte)0) is >= 0 and int end ? text[..end] : text;
}
