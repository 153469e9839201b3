using System.Text;

namespace Aniso.Formats.Dicom;

/// <summary>
/// Who made the private elements of one data set (part 5, 7.8.1). A maker may reserve any block of a group, so an element is known
/// by the maker's name and the last byte of its tag.
/// </summary>
/// <param name="outer">The data set around this one. Some makers do not name themselves again in their items.</param>
internal sealed class PrivateBlocks(PrivateBlocks? outer = null)
{
    private const int LongestName = 64;

    private static readonly Dictionary<string, Tag[]> Known = new(StringComparer.OrdinalIgnoreCase)
    {
        ["SIEMENS MR HEADER"] = [Tag.SiemensImagesInMosaic, Tag.SiemensBValue, Tag.SiemensGradient],
        ["SIEMENS CSA HEADER"] = [Tag.SiemensCsaImageHeader],
        ["GEMS_PARM_01"] = [Tag.GeBValue],
        ["Image Private Header"] = [Tag.UihBValue, Tag.UihGradient, Tag.UihSliceCount, Tag.UihSliceSequence],
        ["Philips Imaging DD 001"] = [Tag.PhilipsBValue],
        ["Philips MR Imaging DD 001"] = [Tag.PhilipsScaleSlope, Tag.PhilipsGradientRl, Tag.PhilipsGradientAp, Tag.PhilipsGradientFh],
        ["Philips MR Imaging DD 005"] = [Tag.PhilipsBValueNumber, Tag.PhilipsGradientNumber, Tag.PhilipsLabelType],
        ["Philips MR Imaging DD 006"] = [Tag.PhilipsVolumeNumber],
    };

    // By the group and the block, which are the first three bytes of a tag.
    private Dictionary<uint, Tag[]>? blocks;

    public static bool IsCreator(Element element) =>
        IsPrivate(element.Tag) && ((uint)element.Tag & 0xFFFF) is >= 0x10 and <= 0xFF && element.Length <= LongestName;

    /// <summary>Reads the value of a creator element.</summary>
    public void Read(Element creator, DicomInput input)
    {
        Span<byte> name = stackalloc byte[(int)creator.Length];
        input.Read(name);
        uint block = (uint)creator.Tag >> 16 << 8 | (uint)creator.Tag & 0xFF;
        if (Known.TryGetValue(Encoding.Latin1.GetString(name).Trim(' ', '\0'), out Tag[]? tags) || outer is not null)
            (blocks ??= [])[block] = tags ?? [];
    }

    /// <summary>A public tag as it is, a known private one as <see cref="Tag"/> lists it, and any other as 0.</summary>
    public Tag Resolve(Tag tag)
    {
        if (!IsPrivate(tag))
            return tag;
        if (blocks is null || !blocks.TryGetValue((uint)tag >> 8, out Tag[]? tags))
            return outer?.Resolve(tag) ?? 0;
        foreach (Tag known in tags)
        {
            if ((((uint)known ^ (uint)tag) & 0xFFFF_00FF) == 0)
                return known;
        }

        return 0;
    }

    public static bool IsPrivate(Tag tag) => ((uint)tag & 0x1_0000) != 0;
}
