using System.Buffers.Binary;

namespace Aniso.Formats.Dicom;

/// <summary>Tells a DICOM file from its first bytes, with or without the preamble.</summary>
internal static class Signature
{
    public const int HeadBytes = 2048;

    /// <summary>Where the first element starts; negative if this is no DICOM file.</summary>
    public static int FindElements(ReadOnlySpan<byte> head)
    {
        if (head.Length >= 132 && head[128..].StartsWith("DICM"u8))
            return 132;
        int start = head.StartsWith("DICM"u8) ? 4 : 0;
        return StartsWithElements(head[start..]) ? start : -1;
    }

    /// <summary>The encoding of a data set, from its first element. Files often state one and use another.</summary>
    public static (bool Explicit, bool BigEndian) GuessEncoding(ReadOnlySpan<byte> element)
    {
        bool isExplicit = element.Length >= 6 && ElementReader.IsRepresentation(element[4..]);
        return (isExplicit, isExplicit && element[0] == 0 && element[1] != 0);
    }

    // A bare data set starts with the meta or the identifying group, and its tags ascend.
    private static bool StartsWithElements(ReadOnlySpan<byte> head)
    {
        if (head is not ([2 or 8, 0, ..] or [0, 8, ..]))
            return false;
        (bool isExplicit, bool bigEndian) = GuessEncoding(head);
        uint previous = 0;
        for (int i = 0; i < 3; i++)
        {
            if (head.Length < 12)
                return false;
            uint tag = ElementReader.Read16(head, bigEndian) << 16 | ElementReader.Read16(head[2..], bigEndian);
            if (tag <= previous || tag >> 16 is not (2 or 8 or 9 or 0x10 or 0x18 or 0x20 or 0x28))
                return false;
            if (isExplicit && !ElementReader.IsRepresentation(head[4..]))
                return false;
            bool isLong = isExplicit && ElementReader.HasLongLength(head[4..]);
            uint length = !isExplicit ? BinaryPrimitives.ReadUInt32LittleEndian(head[4..])
                : isLong ? ElementReader.Read32(head[8..], bigEndian) : ElementReader.Read16(head[6..], bigEndian);
            long next = (isLong ? 12L : 8L) + length;
            if (next > head.Length)
                return i > 0 && length == ElementReader.UndefinedLength;
            head = head[(int)next..];
            previous = tag;
        }

        return true;
    }
}
