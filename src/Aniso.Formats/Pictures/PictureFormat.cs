using Aniso.Formats.Messages;

namespace Aniso.Formats.Pictures;

/// <summary>A format for one 2D picture without geometry.</summary>
internal abstract class PictureFormat : ImageFormat
{
    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        if (info.Depth > 1 || info.TimePoints > 1)
        {
            string what = info.Depth > 1 ? $"{info.Depth} slices" : $"{info.TimePoints} time points";
            throw new ImageFormatException(path, $"{Name} holds one 2D picture, and this image has {what}. Use .tif, .nii.gz or .nrrd.");
        }

        CheckPicture(path, info, warn);
        if (info.ChannelKind is ChannelKind.Vector or ChannelKind.SymmetricTensor)
            warn($"{Name} stores the components of vectors and tensors as colours; .nrrd keeps their meaning.");
    }

    public override Kept GetKept(string path, ImageInfo info) => Kept.Alpha.If(info.Channels % 2 == 0)
        | Kept.IccProfile.If(
            ColourProfile.Fits(info) || (info.Metadata is PictureMetadata own && own.Format == Name && own.HasColoursOf(info)));

    /// <summary>The format's own limits on the channels and the size.</summary>
    protected abstract void CheckPicture(string path, ImageInfo info, Action<string> warn);

    /// <summary>The whole of a file, which the decoders need in one piece.</summary>
    protected byte[] ReadFile(string path) => new FileInfo(path).Length <= Array.MaxLength
        ? File.ReadAllBytes(path)
        : throw new ImageFormatException(path, $"{Name} files are read up to 2 GB. Convert it to TIFF with another program.");
}
