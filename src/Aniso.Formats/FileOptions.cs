namespace Aniso.Formats;

/// <summary>How a file is read.</summary>
public sealed record ReadOptions
{
    /// <summary>
    /// What the stored axes are, slowest first, as letters out of "tzyxc": "zyx" for a volume, "cyx" for a picture with its channels
    /// first. For arrays that do not say, such as .npy, plain Zarr and the pages of a plain TIFF.
    /// </summary>
    public string? Axes { get; init; }

    /// <summary>
    /// The axes to assume where <see cref="Axes"/> is null and the file leaves them open, such as those of the image that a mask
    /// belongs to. Whether a stack of pictures is slices or time points counts as open. Letters that do not fit the file are ignored.
    /// </summary>
    public string? FallbackAxes { get; init; }

    /// <summary>
    /// The image to read where a file or folder has several, such as DICOM series, OME series or the arrays of a VTK file: its number,
    /// from 1, in the list that the exception gives; or a DICOM series' UID, the path of a Zarr image or an HDF5 dataset, or the name of
    /// an array in a VTK or .npz file.
    /// </summary>
    public string? Series { get; init; }

    /// <summary>
    /// Reads the file as samples without a header, whatever its name. These are the lengths of the axes, slowest first, which
    /// <see cref="Axes"/> may name. It needs <see cref="RawType"/>. A name that ends in .gz or .bz2 is decompressed.
    /// </summary>
    public IReadOnlyList<int>? RawShape
    {
        get;
        init => field = value is null || (value.Count is >= 1 and <= 5 && value.All(length => length >= 1))
            ? value?.ToArray()
            : throw new OptionException(nameof(RawShape), "must be one to five lengths of at least 1");
    }

    /// <summary>The type of the samples in a file without a header.</summary>
    public SampleType? RawType
    {
        get;
        init => field = value is not { } type || Enum.IsDefined(type)
            ? value
            : throw new OptionException(nameof(RawType), "is no sample type");
    }

    /// <summary>The bytes before those samples. If it is null, they must fill the file exactly.</summary>
    public long? RawOffset
    {
        get;
        init => field = value is null or (>= 0 and <= 1L << 60) ? value : throw new OptionException(nameof(RawOffset), "must be 0 or more");
    }

    /// <summary>Whether those samples have their most significant byte first.</summary>
    public bool RawBigEndian { get; init; }

    /// <summary>
    /// The folder for the working file that a large transposed array or a large layer of Zarr chunks needs. Null takes the system's
    /// temporary folder; on Linux without TMPDIR that is /var/tmp.
    /// </summary>
    public string? ScratchFolder { get; init; }

    /// <summary>The most threads that decode JPEG 2000; by default one for each processor.</summary>
    public int Threads
    {
        get;
        init => field = value >= 1 ? value : throw new OptionException(nameof(Threads), "must be at least 1");
    } = Environment.ProcessorCount;

    /// <summary>Is told each of the <see cref="ImageReader.Warnings"/>, such as a missing slice, as it arises.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>The token that the file was opened with.</summary>
    internal CancellationToken CancellationToken { get; init; }
}

/// <summary>How the samples of a file are compressed. None of these changes a value.</summary>
public enum FileCompression
{
    /// <summary>Not at all, which is the fastest.</summary>
    None,

    /// <summary>Deflate, as in gzip. Nearly every program reads it.</summary>
    Deflate,

    /// <summary>LZW, for old programs. Only TIFF has it.</summary>
    Lzw,

    /// <summary>Zstandard, which is fast, but which ImageJ does not read. Only TIFF has it.</summary>
    Zstd,
}

/// <summary>How a file is written.</summary>
public sealed record WriteOptions
{
    /// <summary>
    /// The format, by its name or one of its endings, for a path whose own ending does not say it: "dicom", "nrrd", "nii.gz". The path is
    /// used as it is, and may not have the ending of another format.
    /// </summary>
    public string? Format { get; init; }

    /// <summary>
    /// What was done to the image, such as "Denoised: strength 2", for DICOM's derivation description. Up to its first colon it is also
    /// added to the description of the series.
    /// </summary>
    public string? Derivation { get; init; }

    /// <summary>
    /// The type to store. Values are rounded and clipped to it, with a warning if any is clipped. Null keeps the image's own type
    /// and value scale, or takes a type that loses nothing.
    /// </summary>
    public SampleType? SampleType { get; init; }

    /// <summary>
    /// Allows replacing a read-only file, one file of an OME-TIFF set, or a store or folder that holds anything but one image, and
    /// changing the files that the image is being read from. An ordinary older file is replaced without it.
    /// </summary>
    public bool Force { get; init; }

    /// <summary>The path of the dataset in an HDF5 file. Null takes /data.</summary>
    public string? Dataset { get; init; }

    /// <summary>For TIFF, NRRD and MetaImage. Null takes Deflate for an image from a compressed file of that format, else none.</summary>
    public FileCompression? Compression
    {
        get;
        init => field = value is null or (>= FileCompression.None and <= FileCompression.Zstd)
            ? value
            : throw new OptionException(nameof(Compression), "is none of the choices");
    }

    /// <summary>The most threads that compress; by default one for each processor. The file is the same for any number.</summary>
    public int Threads
    {
        get;
        init => field = value >= 1 ? value : throw new OptionException(nameof(Threads), "must be at least 1");
    } = Environment.ProcessorCount;
}
