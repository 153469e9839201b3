using Aniso.Formats.Headers;

namespace Aniso.Formats.Mrc;

/// <summary>The header that an image came with.</summary>
internal sealed class MrcMetadata(ImageInfo original, MrcHeader header, byte[] extended) : KeptHeader(original)
{
    public override string Format => "MRC";

    public MrcHeader Header => header;

    /// <summary>The extended header, in the byte order of <see cref="Header"/>.</summary>
    public byte[] Extended => extended;
}
