using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Aniso.Formats.Jpeg;

/// <summary>
/// Counts the blocks in the scans by stepping over their Huffman codes. Where data ends early but the end marker is in place, the
/// decoder paints the rest of the picture without a word.
/// </summary>
internal static class JpegScanCheck
{
    public static void Run(JpegStructure jpeg)
    {
        // Four DC tables, then four AC tables. Each maps the next 16 bits to a code's length and symbol.
        ushort[]?[] tables = new ushort[8][];
        int interval = 0;
        foreach (JpegSegment segment in jpeg.Segments)
        {
            if (segment.Marker == JpegMarker.HuffmanTables && !ReadTables(segment.Data.Span, tables))
                throw jpeg.Damaged("a Huffman table is malformed");
            if (segment.Marker == JpegMarker.RestartInterval && segment.Data.Length == 2)
                interval = BinaryPrimitives.ReadUInt16BigEndian(segment.Data.Span);
            if (segment.Marker == JpegMarker.StartOfScan && !IsWhole(jpeg, segment, tables, interval))
                throw jpeg.Damaged($"its data is damaged, or ends before the last of its {jpeg.Width} × {jpeg.Height} pixels");
        }
    }

    private static bool ReadTables(ReadOnlySpan<byte> data, ushort[]?[] tables)
    {
        while (!data.IsEmpty)
        {
            if (data.Length < 17 || (data[0] & ~0x13) != 0)
                return false;
            ushort[] table = tables[(data[0] >> 4) * 4 + (data[0] & 3)] ??= new ushort[1 << 16];
            int at = 17, code = 0;
            for (int length = 1; length <= 16; length++)
            {
                for (int i = 0, span = 1 << (16 - length); i < data[length]; i++, code += span)
                {
                    if (at == data.Length || code + span > table.Length)
                        return false;
                    table.AsSpan(code, span).Fill((ushort)(length << 8 | data[at++]));
                }
            }

            table.AsSpan(code).Clear();
            data = data[at..];
        }

        return true;
    }

    private static bool IsWhole(JpegStructure jpeg, JpegSegment scan, ushort[]?[] tables, int interval)
    {
        // The later scans of a progressive picture cannot be stepped over without decoding them; the first one settles the size.
        ReadOnlySpan<byte> header = scan.Data.Span;
        if (jpeg.IsProgressive && (header[^3] != 0 || header[^1] >> 4 != 0))
            return true;

        List<(ushort[] Dc, ushort[]? Ac)> unit = [];
        for (int i = 0; i < header[0]; i++)
        {
            // Video frames leave out the standard tables, and TIFF keeps them elsewhere.
            ushort[]? dc = tables[header[2 + 2 * i] >> 4 & 3], ac = jpeg.IsProgressive ? null : tables[4 + (header[2 + 2 * i] & 3)];
            if (dc is null || (ac is null && !jpeg.IsProgressive))
                return true;
            for (int n = header[0] == 1 ? 1 : jpeg.CountBlocksInUnit(jpeg.IndexOf(header[1 + 2 * i])); n > 0; n--)
                unit.Add((dc, ac));
        }

        long units = header[0] == 1 ? jpeg.CountBlocks(jpeg.IndexOf(header[1])) : jpeg.CountUnits();
        ReadOnlySpan<byte> coded = scan.Coded.Span;
        for (long run = interval > 0 ? interval : units; units > 0; units -= run)
        {
            int end = FindRestart(coded);
            if (!Holds(coded[..end], Math.Min(run, units), unit))
                return false;
            coded = coded[Math.Min(end + 2, coded.Length)..];
        }

        return true;
    }

    private static int FindRestart(ReadOnlySpan<byte> coded)
    {
        for (int at = 0; coded[at..].IndexOf((byte)0xFF) is >= 0 and int distance; at++)
        {
            at += distance;
            if (at + 1 < coded.Length && coded[at + 1] is >= JpegMarker.FirstRestart and <= JpegMarker.LastRestart)
                return at;
        }

        return coded.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Holds(ReadOnlySpan<byte> coded, long units, List<(ushort[] Dc, ushort[]? Ac)> unit)
    {
        ulong bits = 0;
        int count = 0, at = 0;
        for (; units > 0; units--)
        {
            foreach ((ushort[] dc, ushort[]? ac) in unit)
            {
                for (int k = 0; k < (ac is null ? 1 : 64);)
                {
                    // A zero is stuffed after every 0xFF.
                    for (; count <= 56 && at < coded.Length; count += 8, at += coded[at] == 0xFF ? 2 : 1)
                        bits |= (ulong)coded[at] << (56 - count);
                    int entry = (k == 0 ? dc : ac!)[bits >> 48], zeros = entry >> 4 & 15, size = entry & 15, used = (entry >> 8) + size;
                    if (entry == 0 || used > count)
                        return false;
                    (bits, count) = (bits << used, count - used);
                    k = k == 0 ? 1 : size == 0 && zeros != 15 ? 64 : k + zeros + 1;
                }
            }
        }

        return true;
    }
}
