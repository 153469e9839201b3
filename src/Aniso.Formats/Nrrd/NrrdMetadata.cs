using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Nrrd;

/// <summary>The header that an image came with.</summary>
internal sealed class NrrdMetadata(ImageInfo original, NrrdHeader header, string letters, NrrdSpace? space, bool compressed)
    : KeptHeader(original), IHasExtras
{
    public override string Format => "NRRD";

    public NrrdHeader Header => header;

    /// <summary>The letter of each of the header's axes, fastest first.</summary>
    public string Letters => letters;

    public NrrdSpace? Space => space;

    public bool Compressed => compressed;

    public IEnumerable<string> ListLost(bool sameFormat) =>
        !sameFormat && header.Keys.Keys.FirstOrDefault(IsExtra) is { } key ? [$"keys, such as {HeaderText.Quote(key)}"] : [];

    /// <summary>A per-axis field's entry for the axis with this letter.</summary>
    public string? Item(string field, char axis) =>
        letters.IndexOf(axis) is >= 0 and int index && header.Items(field) is { } items && index < items.Length ? items[index] : null;

    // ITK adds keys about itself to every file.
    private static bool IsExtra(string key) => key.Split('_')[0] is not ("aniso" or "ITK" or "DWMRI" or "modality");
}
