namespace Aniso.Formats;

/// <summary>What a file alone may not settle.</summary>
public sealed record ReadOptions
{
    /// <summary>
    /// What the stored axes are, slowest first, as letters out of "tzyxc": "zyx" for a volume, "cyx" for a picture with its channels
    /// first. For arrays that do not say, such as .npy and plain Zarr.
    /// </summary>
    public string? Axes { get; init; }

    /// <summary>
    /// The series to read where a DICOM folder or an OME-TIFF has several, or the array of a VTK file: its number in the list that the
    /// message gives, or its UID or name.
    /// </summary>
    public string? Series { get; init; }
}

/// <summary>How a file is written.</summary>
public sealed record WriteOptions
{
    /// <summary>
    /// The type to store. Values are rounded and clipped to it, with a warning if any is clipped. Null keeps the image's own type
    /// and value scale, or takes a type that loses nothing.
    /// </summary>
    public SampleType? SampleType { get; init; }

    /// <summary>The most threads that compress. The file is the same for any number.</summary>
    public int Threads
    {
        get;
        init => field = value >= 1 ? value : throw new OptionException(nameof(Threads), "must be at least 1");
    } = Environment.ProcessorCount;
}
