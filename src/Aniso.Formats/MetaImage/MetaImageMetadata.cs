using Aniso.Formats.Headers;

namespace Aniso.Formats.MetaImage;

/// <summary>The header that an image came with.</summary>
internal sealed class MetaImageMetadata(ImageInfo original, MetaImageHeader header, int rank, bool compressed) : KeptHeader(original)
{
    public override string Format => "MetaImage";

    public MetaImageHeader Header => header;

    public int Rank => rank;

    public bool Compressed => compressed;
}
