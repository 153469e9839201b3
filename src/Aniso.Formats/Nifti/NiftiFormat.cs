using Aniso.Formats.Codecs;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Nifti;

/// <summary>NIfTI-1, NIfTI-2 and, for reading, Analyze 7.5: one file or a pair, gzipped or not.</summary>
internal sealed class NiftiFormat : ImageFormat
{
    public override string Name => "NIfTI";

    public override string[] Extensions => [".nii", ".nii.gz", ".hdr", ".img", ".hdr.gz", ".img.gz", ".nii.bz2"];

    public override bool HoldsScale => true;

    /// <summary>The path without its ending, and that ending in lower case without any .gz or .bz2.</summary>
    public static (string Stem, string Ending, bool Gzip) Split(string path)
    {
        bool gzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        string name = gzip ? path[..^3] : Bzip2.IsNamed(path) ? path[..^4] : path, ending = Path.GetExtension(name);
        return (name[..^ending.Length], ending.ToLowerInvariant(), gzip);
    }

    // Analyze has no signature, and the header's length alone could be the width of an MRC image.
    public override bool Recognises(ReadOnlySpan<byte> head)
    {
        head = Inflater.Preview(head, NiftiHeader.Size2);
        (int length, bool bigEndian) = NiftiHeader.Identify(head);
        return length > 0 && head.Length >= length
            && new NiftiHeader([.. head[..length]], bigEndian).Integer(NiftiField.Dim) is >= 1 and <= 7;
    }

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn) => NiftiReader.Open(path, options, warn);

    public override IEnumerable<string> ListFiles(string path) => [.. NiftiReader.ListCompanions(path), .. FslGradients.ListFiles(path)];

    public override (string Path, byte[] Contents)[] GetSidecars(string path, ImageInfo info) => FslGradients.Compose(path, info);

    public override string? GetCompanion(string path, ImageInfo info)
    {
        (string stem, string ending, _) = Split(path);
        string other = ending == ".hdr" ? ".img" : ".hdr";
        return ending == ".nii" ? null
            : stem + (char.IsUpper(path[stem.Length + 1]) ? other.ToUpperInvariant() : other) + path[(stem.Length + 4)..];
    }

    public override bool CompanionIsHeader(string path) => Split(path).Ending == ".img";

    public override SampleType[] GetWritableTypes(ImageInfo info) => StoredSamples.AllButFloat16;

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        Bzip2.RefuseWriting(path, ".nii");
        Geometry given = info.Geometry, stored = NiftiGeometry.InOwnUnits(given);
        if (stored.Unit != given.Unit)
            warn($"NIfTI has no unit {given.Unit}, so spacing and origin are converted to {stored.Unit}.");
        if (stored.TimeUnit != given.TimeUnit)
            warn($"NIfTI has no unit {given.TimeUnit}, so the time step is converted to {stored.TimeUnit}.");
        if (info.Gradients is null && FslGradients.ListFiles(path) is [string stale, ..])
            warn($"The image has no diffusion gradients, but other programs will take the older {Path.GetFileName(stale)} for its own.");
    }

    public override Kept GetKept(string path, ImageInfo info)
    {
        Geometry stored = NiftiGeometry.InOwnUnits(info.Geometry);
        return Kept.Spacing | Kept.Origin | Kept.Orientation | Kept.TimeStep | Kept.TimeOrigin | Kept.Gradients
            | Kept.Alpha.If(NiftiWriter.IsColour(info)) | Kept.Unit.If(NiftiCodes.Unit(stored.Unit, ofTime: false) != 0)
            | Kept.TimeUnit.If(NiftiCodes.Unit(stored.TimeUnit, ofTime: true) != 0);
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => !Split(path).Gzip || NiftiWriter.IsPlanar(info);

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) =>
        new RawWriter(output, info, options, NiftiWriter.Plan(output.Path, output.Companion, info));

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        RawWriter.GetBufferBytes(info, options, Split(path).Gzip) + ((info.Metadata as NiftiMetadata)?.Extensions.Length ?? 0);
}
