using System.Buffers.Binary;
using System.Globalization;

namespace Aniso.Formats.Dicom;

/// <summary>Turns the headers of a series into those of a new one that is derived from it (part 3, C.7.6.1.1.2 and C.12.4).</summary>
/// <param name="derivation">What was done. Up to its first colon, it also joins the description of the series.</param>
internal sealed class DerivedHeaders(string derivation)
{
    /// <summary>Names Aniso as the writer of a file.</summary>
    public const string ImplementationUid = "2.25.208347120977364155720918335604821947713";

    private const string SecondaryCapture = "1.2.840.10008.5.1.4.1.1.7";
    private const int LongString = 64, ShortText = 1024, SeriesNumberShift = 1000;

    // Only printable ASCII without the backslash means the same in all of DICOM's character sets and text types.
    private readonly string what = string.Concat(derivation.Select(letter => letter is >= ' ' and <= '~' and not '\\' ? letter : '?'));
    private readonly Dictionary<(Tag, string), string> sharedUids = [];
    private readonly DateTime now = DateTime.Now;

    /// <summary>The header of a source file, made that of its derived file, and whether it names its elements' types.</summary>
    public (ElementTree Header, bool IsExplicit) Derive(DicomFile file)
    {
        using var input = new DicomInput(file.Path);
        (DataSet meta, ElementReader elements) = DicomFile.Start(input);
        var header = ElementTree.Read(input, elements);
        if (header.Text(Tag.SopInstanceUid).Trim() != file.InstanceUid)
            throw new InvalidDataException("The file has changed since its pixels were read, so no series can be derived from it.");

        header.Remove(tag => (uint)tag < 0x0008_0000
            || tag is DerivedTag.InstanceCreatorUid or DerivedTag.IconImageSequence or DerivedTag.MacParametersSequence);
        if (header.Text(DerivedTag.SopClassUid) == "")
            header.Set(DerivedTag.SopClassUid, "UI", file.SopClass == "" ? SecondaryCapture : file.SopClass);
        if (TransferSyntax.IsLossy(meta.Text(Tag.TransferSyntaxUid)))
            header.Set(DerivedTag.LossyImageCompression, "CS", "01");
        MarkAsDerived(header, file);
        Describe(header, file);
        Identify(header);
        return (header, elements.IsExplicit);
    }

    /// <summary>The preamble and the meta group (part 10, 7.1).</summary>
    public static byte[] EncodeMeta(ElementTree header, bool isExplicit)
    {
        byte[] group = new ElementTree()
            .Set(DerivedTag.MetaVersion, "OB", [0, 1])
            .Set(Tag.MediaStorageSopClassUid, "UI", header.Text(DerivedTag.SopClassUid))
            .Set(DerivedTag.MediaStorageSopInstanceUid, "UI", header.Text(Tag.SopInstanceUid))
            .Set(Tag.TransferSyntaxUid, "UI", isExplicit ? TransferSyntax.Explicit : TransferSyntax.Implicit)
            .Set(Tag.ImplementationClassUid, "UI", ImplementationUid)
            .Set(DerivedTag.ImplementationVersionName, "SH", "ANISO")
            .Encode(isExplicit: true);
        ElementTree length = new ElementTree().Set(DerivedTag.MetaGroupLength, "UL", [(byte)group.Length, (byte)(group.Length >> 8), 0, 0]);
        return [.. new byte[128], .. "DICM"u8, .. length.Encode(isExplicit: true), .. group];
    }

    /// <summary>A UUID as a UID (part 5, B.2), which needs no registered root.</summary>
    private static string NewUid() =>
        FormattableString.Invariant($"2.25.{BinaryPrimitives.ReadUInt128BigEndian(Guid.NewGuid().ToByteArray(bigEndian: true))}");

    /// <summary>Anonymisers leave hashes and made-up roots in place of UIDs, and a reference to one would be faulty itself.</summary>
    private static bool IsUid(string text) =>
        text is ['1' or '2', '.', _, ..] && text.Length <= LongString && text.All(letter => letter is '.' or (>= '0' and <= '9'));

    private static void MarkAsDerived(ElementTree header, DicomFile file)
    {
        // The standard allows only PRIMARY as the second value for enhanced images and nuclear medicine.
        bool staysPrimary = file.IsEnhanced || header.Has(Tag.SharedFunctionalGroupsSequence) || header.Has(DerivedTag.PixelPresentation)
            || file.Modality is "PT" or "NM";
        string Derived(string type) => string.Join('\\', ["DERIVED", staysPrimary ? "PRIMARY" : "SECONDARY", .. type.Split('\\').Skip(2)]);

        if (!header.Text(Tag.ImageType).StartsWith("DERIVED", StringComparison.Ordinal))
            AcquisitionFields.RemoveFrom(header);
        header.Set(Tag.ImageType, "CS", Derived(header.Text(Tag.ImageType)));
        foreach (ElementTree level in header.AllLevels.Where(level => level.Has(Tag.FrameType)).ToList())
            level.Set(Tag.FrameType, "CS", Derived(level.Text(Tag.FrameType)));

        // Enhanced images other than ultrasound would refer to their sources frame by frame, with modules that the source may lack.
        if ((!file.IsEnhanced || file.Modality == "US") && IsUid(file.InstanceUid))
        {
            ElementTree purpose = new ElementTree().Set(DerivedTag.CodeValue, "SH", "121322")
                .Set(DerivedTag.CodingSchemeDesignator, "SH", "DCM")
                .Set(DerivedTag.CodeMeaning, "LO", "Source image for image processing operation");
            header.Set(DerivedTag.SourceImageSequence, [new ElementTree()
                .Set(DerivedTag.PurposeOfReferenceCodeSequence, [purpose])
                .Set(DerivedTag.ReferencedSopClassUid, "UI", header.Text(DerivedTag.SopClassUid))
                .Set(DerivedTag.ReferencedSopInstanceUid, "UI", file.InstanceUid)]);
        }
    }

    /// <summary>
    /// Puts new text after the old. Past the first byte that is not ASCII, old text is cut only at a space, lest half a character
    /// be left. An escape may change what ASCII's bytes mean, so the last one that stays must be the return to ASCII.
    /// </summary>
    private static string Append(string old, string separator, string added, int most)
    {
        int room = most - separator.Length - added.Length;
        if (old.Length > room)
        {
            string fitting = old[..Math.Max(0, room)];
            while (fitting.LastIndexOf('\e') is >= 0 and int escape && !fitting.AsSpan(escape).StartsWith("\e(B"))
                fitting = fitting[..escape];
            old = fitting[..Math.Max(fitting.TakeWhile(char.IsAscii).Count(), fitting.LastIndexOf(' '))].TrimEnd();
        }

        return old == "" ? added[..Math.Min(added.Length, most)] : old + separator + added;
    }

    private void Describe(ElementTree header, DicomFile file)
    {
        header.Set(Tag.SeriesDescription, "LO", Append(header.Text(Tag.SeriesDescription), " - ", what.Split(':')[0], LongString))
            .Set(DerivedTag.DerivationDescription, "ST", Append(header.Text(DerivedTag.DerivationDescription), "; ", what, ShortText))
            .Set(DerivedTag.InstanceCreationDate, "DA", now.ToString("yyyyMMdd", CultureInfo.InvariantCulture))
            .Set(DerivedTag.InstanceCreationTime, "TM", now.ToString("HHmmss", CultureInfo.InvariantCulture));
        int number = file.SeriesNumber is >= 0 and < 1e9 ? (int)file.SeriesNumber : 0;
        header.Set(Tag.SeriesNumber, "IS", (number + SeriesNumberShift).ToString(CultureInfo.InvariantCulture));
    }

    private void Identify(ElementTree header)
    {
        header.Set(Tag.SopInstanceUid, "UI", NewUid());
        foreach (Tag tag in (ReadOnlySpan<Tag>)[Tag.SeriesInstanceUid, DerivedTag.ConcatenationUid, DerivedTag.ConcatenationSourceUid])
        {
            (Tag, string) old = (tag, header.Text(tag));
            if (tag == Tag.SeriesInstanceUid || header.Has(tag))
                header.Set(tag, "UI", sharedUids.TryGetValue(old, out string? uid) ? uid : sharedUids[old] = NewUid());
        }
    }
}
