using System.Runtime.InteropServices;

namespace Aniso.Formats.Dicom;

/// <summary>Maps stored values to colours or to modality values. Values outside the table take its first or last entry.</summary>
internal sealed class LookupTable
{
    private readonly (int First, ushort[] Entries)[] tables;

    private LookupTable((int, ushort[])[] tables, SampleType type) => (this.tables, Type) = (tables, type);

    public int Channels => tables.Length;

    public SampleType Type { get; }

    /// <summary>For MONOCHROME1, the sum of an entry and the file's own.</summary>
    public int Mirror { get; private init; }

    public long Bytes => tables.Sum(table => 2L * table.Entries.Length);

    /// <summary>The file's table, if any. Slices mostly have the same one, and then share <paramref name="previous"/>.</summary>
    public static LookupTable? Read(DataSet data, string photometric, bool isSigned, LookupTable? previous)
    {
        bool isPalette = photometric == "PALETTE COLOR";
        int mirror = 0;
        if (!isPalette && data.Word(Tag.LutData) is null)
            return null;
        var tables = new (int First, ushort[] Entries)[isPalette ? 3 : 1];
        SampleType type = SampleType.UInt8;
        for (uint i = 0; i < tables.Length; i++)
        {
            if (data.Words(isPalette ? Tag.RedPaletteDescriptor + i : Tag.LutDescriptor) is not [ushort stated, ushort first, ushort bits])
                throw Damaged();
            int count = stated == 0 ? 1 << 16 : stated;
            ushort[] words = data.Words(isPalette ? Tag.RedPaletteData + i : Tag.LutData);
            ushort[] entries = words.Length == 0 ? Expand(data.Words(Tag.SegmentedRedPaletteData + i), bits, count)
                : bits <= 8 && words.Length < count ? Unpack(words) : words;
            tables[i] = (isSigned ? (short)first : first, entries.Length >= count ? entries[..count] : throw Damaged());
            if (bits > 8 || tables[i].Entries.AsSpan().ContainsAnyExceptInRange((ushort)0, byte.MaxValue))
                type = SampleType.UInt16;

            // MONOCHROME1 speaks of what comes out of the table, so its entries are inverted and not its indices.
            if (photometric == "MONOCHROME1")
            {
                mirror = Math.Max((1 << Math.Min((int)bits, 16)) - 1, tables[i].Entries.Max());
                tables[i].Entries = Array.ConvertAll(tables[i].Entries, entry => (ushort)(mirror - entry));
            }
        }

        bool same = previous?.Type == type && previous.Mirror == mirror && previous.Channels == tables.Length &&
            tables.Zip(previous.tables, (a, b) => a.First == b.First && a.Entries.SequenceEqual(b.Entries)).All(equal => equal);
        return same ? previous : new LookupTable(tables, type) { Mirror = mirror };
    }

    /// <summary>What a modality table makes of one stored number.</summary>
    public int GetGrey(int stored) => tables[0].Entries[Math.Clamp(stored - tables[0].First, 0, tables[0].Entries.Length - 1)];

    public void Apply(ReadOnlySpan<byte> stored, SampleType storedType, Span<byte> output)
    {
        ReadOnlySpan<ushort> words = MemoryMarshal.Cast<byte, ushort>(stored);
        Span<ushort> wide = MemoryMarshal.Cast<byte, ushort>(output);
        int count = storedType is SampleType.UInt8 or SampleType.Int8 ? stored.Length : words.Length;
        for (int i = 0, at = 0; i < count; i++)
        {
            int value = storedType switch
            {
                SampleType.UInt8 => stored[i],
                SampleType.Int8 => (sbyte)stored[i],
                SampleType.UInt16 => words[i],
                _ => (short)words[i],
            };
            foreach ((int first, ushort[] entries) in tables)
            {
                ushort entry = entries[Math.Clamp(value - first, 0, entries.Length - 1)];
                if (Type == SampleType.UInt8)
                    output[at++] = (byte)entry;
                else
                    wide[at++] = entry;
            }
        }
    }

    private static ushort[] Unpack(ushort[] words) => [.. words.SelectMany(word => new[] { (ushort)(word & 255), (ushort)(word >> 8) })];

    /// <summary>A segmented palette (part 3, C.7.9.2) is made of listed entries, ramps, and repeats of earlier segments.</summary>
    private static ushort[] Expand(ushort[] words, int bits, int count)
    {
        ushort[] code = bits <= 8 ? Unpack(words) : words;
        List<ushort> entries = [];
        for (int at = 0; entries.Count < count;)
        {
            if (code.AsSpan(at) is not [2, ushort repeats, ..])
            {
                at = AddSegment(code, at, entries);
                continue;
            }

            // The place of the earlier segments is a 32-bit offset in bytes, low part first.
            int parts = bits <= 8 ? 4 : 2;
            long offset = 0;
            for (int i = 0; i < parts; i++)
                offset |= at + 2 + i < code.Length ? (long)code[at + 2 + i] << 32 / parts * i : throw Damaged();
            int from = (int)Math.Min(bits <= 8 ? offset : offset / 2, code.Length);
            for (int i = 0; i < repeats && entries.Count < count; i++)
                from = AddSegment(code, from, entries);
            at += 2 + parts;
        }

        return [.. entries];
    }

    private static int AddSegment(ushort[] code, int at, List<ushort> entries)
    {
        switch (code.AsSpan(at))
        {
            case [0, > 0 and ushort length, .. var rest] when rest.Length >= length:
                entries.AddRange(rest[..length]);
                return at + 2 + length;
            case [1, > 0 and ushort length, ushort last, ..] when entries.Count > 0:
                double start = entries[^1];
                for (int i = 1; i <= length; i++)
                    entries.Add((ushort)Math.Round(start + (last - start) * i / length));
                return at + 3;
            default:
                throw Damaged();
        }
    }

    private static InvalidDataException Damaged() => DicomInput.Damaged("its palette or lookup table is missing or too short");
}
