using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>An image file directory. Values are fetched from the file only when they are asked for.</summary>
internal sealed class TiffDirectory
{
    private const int MaxFieldBytes = 1 << 26;

    private readonly byte[] table;
    private readonly int entryBytes;

    public TiffDirectory(TiffFile file, long offset)
    {
        (File, Offset, entryBytes) = (file, offset, 4 + 2 * file.OffsetBytes);
        int countBytes = file.OffsetBytes == 8 ? 8 : 2;
        long count = file.ToNumber(file.Read(offset, countBytes));
        if (offset < 8 || count > ushort.MaxValue)
            throw file.Damaged("a directory of tags is malformed");
        Count = (int)count;
        table = file.Read(offset + countBytes, Count * entryBytes + file.OffsetBytes);
        Next = file.ToNumber(table.AsSpan(Count * entryBytes));
    }

    public TiffFile File { get; }

    public long Offset { get; }

    public long Next { get; }

    public int Count { get; }

    /// <summary>Whether this is a thumbnail, a level of a pyramid or a transparency mask.</summary>
    public bool IsAuxiliary => (GetNumber(Tag.NewSubfileType, 0) & 0b101) != 0 || GetNumber(Tag.SubfileType, 1) == 2;

    public Tag GetTag(int index) => (Tag)File.ToNumber(table.AsSpan(index * entryBytes, 2));

    public double GetLength(int index) => (double)GetCount(index) * TiffField.SizeOf(GetType(index));

    public long CountOf(Tag tag) => IndexOf(tag) is >= 0 and int index ? GetCount(index) : 0;

    public TiffField? Find(Tag tag) => IndexOf(tag) is >= 0 and int index ? GetField(index) : null;

    public long GetNumber(Tag tag, long fallback) => Find(tag)?.GetNumber(0) ?? fallback;

    /// <summary>The values of a tag whose entries are longer than its type says.</summary>
    public byte[] ReadEntries(Tag tag, int entryLength) => IndexOf(tag) is not (>= 0 and int index) ? []
        : (double)GetCount(index) * entryLength > MaxFieldBytes ? throw TooLarge(tag)
        : File.Read(File.ToNumber(GetSlot(index)), (int)GetCount(index) * entryLength);

    /// <summary>Refuses a directory whose values lie past the end of the file, even those that are never read.</summary>
    public void RequireValues()
    {
        for (int i = 0; i < Count; i++)
        {
            if (GetLength(i) > File.OffsetBytes)
                File.Require(File.ToNumber(GetSlot(i)), GetLength(i));
        }
    }

    public TiffField GetField(int index)
    {
        double length = GetLength(index);
        if (length > MaxFieldBytes)
            throw TooLarge(GetTag(index));
        Span<byte> slot = GetSlot(index);
        byte[] data = length <= slot.Length ? slot[..(int)length].ToArray() : File.Read(File.ToNumber(slot), (int)length);
        FieldType type = GetType(index);

        // Zeiss stores the depths of two channels behind an offset, although they would fit.
        if (GetTag(index) == Tag.BitsPerSample && type == FieldType.Short && data is [_, _, _, _] and not [> 0, 0, > 0, 0] && File.IsLsm)
            data = File.Read(File.ToNumber(slot), data.Length);
        if (File.IsBigEndian)
            SampleCopy.Swap(data, data, type is FieldType.Rational or FieldType.SignedRational ? 4 : TiffField.SizeOf(type));
        return new TiffField(GetTag(index), type, data);
    }

    private ImageFormatException TooLarge(Tag tag) => File.Unsupported($"a tag ({(int)tag}) of more than {MaxFieldBytes >> 20} MB");

    /// <summary>Entries without values, or of an unknown type, count as absent.</summary>
    private int IndexOf(Tag tag)
    {
        for (int i = 0; i < Count; i++)
        {
            if (GetTag(i) == tag && GetLength(i) > 0)
                return i;
        }

        return -1;
    }

    private FieldType GetType(int index) => (FieldType)File.ToNumber(table.AsSpan(index * entryBytes + 2, 2));

    private long GetCount(int index) => File.ToNumber(table.AsSpan(index * entryBytes + 4, File.OffsetBytes));

    /// <summary>The values where they fit, else their offset.</summary>
    private Span<byte> GetSlot(int index) => table.AsSpan(index * entryBytes + 4 + File.OffsetBytes, File.OffsetBytes);
}
