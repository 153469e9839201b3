namespace Aniso.Formats.Messages;

/// <summary>The parts of an image's description that a file can hold. <see cref="Losses"/> names the others.</summary>
[Flags]
internal enum Kept
{
    Nothing = 0,
    Spacing = 1 << 0,
    Origin = 1 << 1,
    Orientation = 1 << 2,
    Unit = 1 << 3,

    /// <summary>A pixel size without a distance between slices.</summary>
    OpenSliceSpacing = 1 << 4,
    TimeStep = 1 << 5,
    TimeOrigin = 1 << 6,
    TimeUnit = 1 << 7,
    Alpha = 1 << 8,

    /// <summary>The mark that the colours are multiplied by alpha.</summary>
    Premultiplication = 1 << 9,
    ChannelLabels = 1 << 10,
    IccProfile = 1 << 11,
    ValueUnit = 1 << 12,
    Gradients = 1 << 13,
    Padding = 1 << 14,

    Space = Spacing | Origin | Orientation | Unit,
    Time = TimeStep | TimeOrigin | TimeUnit,
}

/// <summary>A source's header that says more than <see cref="ImageInfo"/> can carry to other formats.</summary>
internal interface IHasExtras
{
    /// <summary>What a new file lacks of it, each worded to follow "does not keep".</summary>
    /// <param name="sameFormat">Whether the new file is of the source's format.</param>
    IEnumerable<string> ListLost(bool sameFormat);
}
