using Aniso.Formats.Messages;
using Aniso.Formats.Output;

namespace Aniso.Formats;

/// <summary>One file format. It deals in stored samples; types, scaling and safe replacement are handled around it.</summary>
internal abstract class ImageFormat
{
    public abstract string Name { get; }

    /// <summary>Lower-case name endings, each with its dot.</summary>
    public abstract string[] Extensions { get; }

    /// <summary>Whether files of this format can store a <see cref="ValueScale"/>.</summary>
    public virtual bool HoldsScale => false;

    /// <summary>Whether an image is written as a folder.</summary>
    public virtual bool WritesFolder => false;

    /// <summary>Whether a file's first bytes (up to 2048) carry this format's signature.</summary>
    public abstract bool Recognises(ReadOnlySpan<byte> head);

    /// <summary>Whether a folder is an image of this format.</summary>
    public virtual bool RecognisesFolder(string path) => false;

    /// <summary>Reads the header, and refuses one that promises more than the file can hold.</summary>
    public abstract FormatReader Open(string path, ReadOptions options, Action<string> warn);

    /// <summary>The other files and folders that the image at a path consists of, whichever series is read.</summary>
    public virtual IEnumerable<string> ListFiles(string path) => [];

    /// <summary>Whether a new file, somewhere in the folder of an image, would be read as a part of that image.</summary>
    public virtual bool WouldRead(string folder, string file) => false;

    /// <summary>What replacing a path would destroy besides one image, worded to follow the path; null if nothing.</summary>
    public virtual string? DescribeOtherContents(string path) => null;

    /// <summary>The form of this format that writes an image under a name, where the image decides between a file and a folder.</summary>
    public virtual ImageFormat ForOutput(string path, ImageInfo info) => this;

    /// <summary>The second file that writing an image to a path makes, if any.</summary>
    public virtual string? GetCompanion(string path, ImageInfo info) => null;

    /// <summary>Whether that second file is the header, and the named one takes the samples.</summary>
    public virtual bool CompanionIsHeader(string path) => false;

    /// <summary>This format, writing the dataset that the user named.</summary>
    public virtual ImageFormat WithDataset(string name) =>
        throw new OptionException(nameof(WriteOptions.Dataset), $"applies to HDF5, not to {Name}");

    /// <summary>Small files that are written beside an image, with their contents.</summary>
    public virtual (string Path, byte[] Contents)[] GetSidecars(string path, ImageInfo info) => [];

    /// <summary>Whether this image keeps its <see cref="ValueScale"/>, in a format where that depends on the image.</summary>
    public virtual bool HoldsScaleOf(string path, ImageInfo info) => HoldsScale;

    /// <summary>This format, writing with the compression that the user chose.</summary>
    public virtual ImageFormat WithCompression(FileCompression compression) =>
        throw new OptionException(nameof(WriteOptions.Compression), $"applies to TIFF, NRRD and MetaImage, not to {Name}");

    /// <summary>The sample types in which this image could be stored.</summary>
    public virtual SampleType[] GetWritableTypes(ImageInfo info) => Enum.GetValues<SampleType>();

    /// <summary>The parts of this image's description that the file would hold. The writer warns of all others.</summary>
    public virtual Kept GetKept(string path, ImageInfo info) => Kept.Nothing;

    /// <summary>Before any work: refuses an image whose values would be lost, and warns of what is changed to fit the format.</summary>
    public abstract void CheckWritable(string path, ImageInfo info, Action<string> warn);

    /// <summary>Starts a file for an image that passed <see cref="CheckWritable"/> and has a writable type.</summary>
    public abstract FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options);

    /// <summary>Whether every sample goes to disk as it is, in the file or in a working file, so that the room needed is known.</summary>
    public virtual bool StoresUncompressed(string path, ImageInfo info) => false;

    /// <summary>An upper estimate of what a writer for this image keeps in memory.</summary>
    public virtual long GetWriterBytes(string path, ImageInfo info, WriteOptions options) => 0;
}

/// <summary>
/// Stored samples out of one file: in <see cref="ImageInfo.SampleType"/>, in the machine's byte order, channels side by side.
/// </summary>
internal abstract class FormatReader : IDisposable
{
    public abstract ImageInfo Info { get; }

    /// <summary>
    /// Whether the reader took <see cref="ReadOptions.Axes"/> into account. If not, other axes than the file's own are refused.
    /// </summary>
    public virtual bool UsedAxes => false;

    /// <summary>Whether the reader took <see cref="ReadOptions.Series"/> into account. If not, that option is refused.</summary>
    public virtual bool UsedSeries => false;

    /// <summary>An upper estimate of what the reader keeps in memory.</summary>
    public virtual long BufferBytes => 0;

    /// <summary>Reads any rows; storage order is the fast path.</summary>
    public abstract void Read(Rows rows, Span<byte> samples);

    public abstract void Dispose();
}

/// <summary>Stored samples into one file, laid out as for <see cref="FormatReader"/>. Every row arrives once, in storage order.</summary>
internal abstract class FormatWriter : IDisposable
{
    /// <summary>What only writing the values showed to be lost; asked after <see cref="Finish"/>.</summary>
    public virtual string? Warning => null;

    public abstract void Write(Rows rows, ReadOnlySpan<byte> samples);

    /// <summary>Completes and flushes the file after its last row.</summary>
    public abstract void Finish(CancellationToken cancellationToken);

    /// <summary>Closes the file, finished or not, without throwing.</summary>
    public abstract void Dispose();
}
