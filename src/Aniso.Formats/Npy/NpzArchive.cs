using Aniso.Formats.Codecs;
using Aniso.Formats.Messages;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Npy;

/// <summary>NumPy's .npz: a zip archive with a .npy file for each array.</summary>
internal static class NpzArchive
{
    private const string Ending = ".npy";

    public static bool HasSignature(ReadOnlySpan<byte> head) => ZipDirectory.GetFirstName(head).EndsWith(Ending, StringComparison.Ordinal);

    /// <summary>The array that a name or number picks, or the only one that may be an image.</summary>
    public static (ZipMember Member, NpyHeader Header) Pick(InputFile file, string? wanted)
    {
        Dictionary<string, ZipMember> members = ZipDirectory.Read(file);
        if (wanted is not null && !wanted.All(char.IsAsciiDigit) && members.TryGetValue(wanted + Ending, out ZipMember? named))
            return Load(named);

        // Lists and single numbers are often saved beside an image.
        (ZipMember Member, NpyHeader Header)[] arrays =
        [
            .. members.Values.Where(member => member.Name.EndsWith(Ending, StringComparison.Ordinal))
                .Where(member => !member.Name.StartsWith("__MACOSX/", StringComparison.Ordinal))
                .Select(Load).Where(array => array.Header.Shape.Length >= 2),
        ];
        if (arrays.Length == 0)
            throw new ImageFormatException(file.Path, "It holds no array of two or more axes.");
        string[] descriptions =
            [.. arrays.Select(array => $"{array.Member.Name[..^Ending.Length]} ({string.Join('×', array.Header.Shape)})")];
        return arrays[SeriesList.Pick(file.Path, "arrays", descriptions, wanted)];

        (ZipMember Member, NpyHeader Header) Load(ZipMember member)
        {
            using var decoder = new StreamDecoder(file, member.Open(file));
            return (member, new NpyHeader(file, decoder, member.Length));
        }
    }
}
