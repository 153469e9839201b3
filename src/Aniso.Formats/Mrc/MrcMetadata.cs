using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Mrc;

/// <summary>The header that an image came with.</summary>
internal sealed class MrcMetadata(ImageInfo original, MrcHeader header, byte[] extended) : KeptHeader(original), IHasExtras
{
    public override string Format => "MRC";

    public MrcHeader Header => header;

    /// <summary>The extended header, in the byte order of <see cref="Header"/>.</summary>
    public byte[] Extended => extended;

    public IEnumerable<string> ListLost(bool sameFormat) =>
        sameFormat || !extended.AsSpan().ContainsAnyExcept((byte)0) ? [] : ["extended header"];
}
