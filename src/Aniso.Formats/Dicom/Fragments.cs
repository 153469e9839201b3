using Aniso.Formats.Codecs;

namespace Aniso.Formats.Dicom;

/// <summary>Encapsulated pixel data (part 5, A.4) is a list of items, of which one or more in a row hold each compressed frame.</summary>
internal static class Fragments
{
    private const int ItemHeaderBytes = 8;

    public static List<FramePlace> Locate(
        DicomInput input, List<(long Offset, uint Length)> fragments, int count, bool isRle, PixelLayout layout)
    {
        // Offset tables are optional and often wrong, but every frame of the JPEG family announces itself.
        long resume = input.Position;
        List<int> starts = [.. Enumerable.Range(0, fragments.Count).Where(i =>
            i == 0 || fragments.Count == count || isRle || (count > 1 && StartsFrame(input, fragments[i].Offset)))];
        input.Seek(resume);
        if (starts.Count != count)
            throw DicomInput.Damaged($"its header promises {count} frames, and it holds {starts.Count}");

        List<FramePlace> places = [];
        foreach ((int first, int next) in starts.Zip([.. starts.Skip(1), fragments.Count]))
        {
            long start = fragments[first].Offset - ItemHeaderBytes;
            long length = fragments[next - 1].Offset + fragments[next - 1].Length - start;
            if (length > 1 << 30 || (isRle && !Rle.CanHold(fragments[first].Length, layout.FrameBits, layout.Height)))
                throw DicomInput.Damaged($"a compressed frame has the wrong size for {layout.Width}×{layout.Height} pixels");
            places.Add(new FramePlace(start, 0, (int)length));
        }

        return places;
    }

    /// <summary>Moves the contents of the items to the front, and returns their length.</summary>
    public static int Join(Span<byte> items)
    {
        int joined = 0;
        for (Span<byte> rest = items; rest.Length >= ItemHeaderBytes;)
        {
            int length = (int)Math.Min(ElementReader.Read32(rest[4..], bigEndian: false), rest.Length - ItemHeaderBytes);
            rest.Slice(ItemHeaderBytes, length).CopyTo(items[joined..]);
            rest = rest[(ItemHeaderBytes + length)..];
            joined += length;
        }

        return joined;
    }

    private static bool StartsFrame(DicomInput input, long offset)
    {
        Span<byte> head = stackalloc byte[8];
        input.Seek(offset);
        return CodedPicture.StartsWith(head[..input.ReadSome(head)]);
    }
}
