using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>
/// Lists a zip archive, after PKWARE's APPNOTE. .NET's ZipArchive would not do: it tells no offsets, which reading a part of a member
/// needs, and lacks bzip2 and LZMA.
/// </summary>
internal static class ZipDirectory
{
    private const int EndBytes = 22, LocatorBytes = 20, LongEndBytes = 56, EntryBytes = 46, MostMembers = 1 << 22;

    public static bool HasSignature(ReadOnlySpan<byte> head) => head.StartsWith("PK\u0003\u0004"u8);

    /// <summary>The name of the first member, from the first bytes of a file; empty if that is no archive.</summary>
    public static string GetFirstName(ReadOnlySpan<byte> head) => HasSignature(head) && head.Length > ZipMember.HeaderBytes
        ? Encoding.UTF8.GetString(head.Slice(ZipMember.HeaderBytes, Math.Min(Short(head, 26), head.Length - ZipMember.HeaderBytes)))
        : "";

    /// <summary>The members by name. Of several with one name the last counts, because that is how a member is updated.</summary>
    public static Dictionary<string, ZipMember> Read(InputFile file)
    {
        (long start, long length) = FindList(file);
        if (start < 0 || length < 0 || start > file.Length - length)
            throw Damaged(file);
        using var list = new BufferedStream(file.OpenAt(start, length));
        Dictionary<string, ZipMember> members = [];
        byte[] entry = new byte[EntryBytes];
        while (list.ReadAtLeast(entry, EntryBytes, throwOnEndOfStream: false) is > 0 and int count)
        {
            if (count < EntryBytes || !entry.AsSpan().StartsWith("PK\u0001\u0002"u8))
                throw Damaged(file);
            int nameBytes = Short(entry, 28), extraBytes = Short(entry, 30);
            byte[] rest = new byte[nameBytes + extraBytes + Short(entry, 32)];
            if (list.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false) < rest.Length)
                throw Damaged(file);
            long[] sizes = [Word(entry, 24), Word(entry, 20), Word(entry, 42)];
            Widen(sizes, rest.AsSpan(nameBytes, extraBytes));
            if (Array.Exists(sizes, size => size < 0))
                throw Damaged(file);
            string name = Encoding.UTF8.GetString(rest, 0, nameBytes).Replace('\\', '/');
            members[name] = new ZipMember(name, Short(entry, 10), (entry[8] & 1) != 0, Word(entry, 16), sizes[0], sizes[1], sizes[2]);
            if (members.Count > MostMembers)
                throw new ImageFormatException(file.Path, $"The archive has more than {MostMembers} members. Unpack it first.");
        }

        return members;
    }

    private static (long Start, long Length) FindList(InputFile file)
    {
        // A comment may follow the last record.
        byte[] tail = new byte[Math.Min(file.Length, LocatorBytes + EndBytes + ushort.MaxValue)];
        file.ReadExactly(file.Length - tail.Length, tail);
        int end = tail.AsSpan(0, Math.Max(0, tail.Length - EndBytes + 4)).LastIndexOf("PK\u0005\u0006"u8);
        if (end < 0)
            throw new ImageFormatException(file.Path, "This is no zip archive, or a truncated one: its list of contents is missing.");
        if (end < LocatorBytes || !tail.AsSpan(end - LocatorBytes).StartsWith("PK\u0006\u0007"u8))
            return (Word(tail, end + 16), Word(tail, end + 12));

        Span<byte> record = stackalloc byte[LongEndBytes];
        long at = Long(tail, end - LocatorBytes + 8);
        return at >= 0 && file.Read(at, record) == LongEndBytes && record.StartsWith("PK\u0006\u0006"u8)
            ? (Long(record, 48), Long(record, 40))
            : throw Damaged(file);
    }

    /// <summary>ZIP64 sets a number that needs more than 32 bits to all ones, and gives it in the extra field numbered 1.</summary>
    private static void Widen(long[] sizes, ReadOnlySpan<byte> extras)
    {
        for (int length; extras.Length >= 4 && (length = Short(extras, 2)) <= extras.Length - 4; extras = extras[(4 + length)..])
        {
            for (int i = 0, at = 0; Short(extras, 0) == 1 && i < sizes.Length && at + 8 <= length; i++)
            {
                if (sizes[i] == uint.MaxValue)
                    (sizes[i], at) = (Long(extras, 4 + at), at + 8);
            }
        }
    }

    private static int Short(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]);

    private static uint Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt32LittleEndian(bytes[at..]);

    private static long Long(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadInt64LittleEndian(bytes[at..]);

    private static ImageFormatException Damaged(InputFile file) =>
        new(file.Path, "The archive's list of contents is damaged. Copy or export the file again.");
}
