using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Nifti;

/// <summary>The header that an image came with.</summary>
internal sealed class NiftiMetadata(ImageInfo original, NiftiHeader header, byte[] extensions) : KeptHeader(original), IHasExtras
{
    public override string Format => "NIfTI";

    public NiftiHeader Header => header;

    /// <summary>The header's extensions, ready for a little-endian file.</summary>
    public byte[] Extensions => extensions;

    public IEnumerable<string> ListLost(bool sameFormat) => sameFormat || extensions.Length == 0 ? [] : ["header extensions"];
}
